// Uploads a picture from the editor, and places it in the source.

import { one } from "../dom.js";
import { requestJson } from "../request.js";
import { field, source } from "./form.js";

const card = one(document, "#add-picture", HTMLElement);
const chooser = one(card, "#picture-file", HTMLInputElement);
const description = one(card, "#picture-alt", HTMLInputElement);
const state = one(card, '[role="status"]', HTMLElement);

async function place() {
  const file = chooser.files?.[0];
  // Straight quotes would end the TOML string that the picture stands in.
  const alt = description.value.trim().replaceAll("'", "’").replaceAll('"', "”");
  if (!file || !alt) return void (state.textContent = "Choose a picture, and describe it.");
  const body = new FormData();
  body.set("picture", file);
  state.textContent = "Sending…";
  const { status, data } = await requestJson(card.dataset.upload ?? "", { body, token: field("csrf_token").value });
  state.textContent = status === 200 ? "Placed." : `Not added. ${data.error ?? "There is no connection."}`;
  if (status !== 200) return;
  source.setRangeText(`![${alt}](${data.name})`, source.selectionEnd, source.selectionEnd, "select");
  chooser.value = description.value = "";
  source.focus();
  source.dispatchEvent(new Event("input", { bubbles: true }));
}

one(card, "button", HTMLButtonElement).addEventListener("click", place);
description.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  place();
});
one(card, "[hidden]", HTMLElement).hidden = false;
