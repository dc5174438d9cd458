// The question editor. Without this script, each of its buttons posts the form instead.

import { one } from "../dom.js";
import { form, source } from "./form.js";
import "./pictures.js";
import { refreshIn, showDraw } from "./preview.js";
import { changed, save } from "./saving.js";

const PREVIEW_DELAY_MS = 400;
const PATIENCE_MS = 10000;

let saved = false;
let posting = false;

function edited() {
  changed();
  document.querySelector("#report h2")?.replaceChildren("Self-test, before your last changes");
  refreshIn(PREVIEW_DELAY_MS);
}

/**
 * The page is left only once the server has the text, and a double click posts it once.
 * @param {HTMLButtonElement} button
 */
async function post(button) {
  if (posting) return;
  posting = true;
  saved = await save();
  if (!saved) {
    posting = false;
    return one(form, "#save-state", HTMLElement).scrollIntoView({ block: "center" });
  }
  const label = button.textContent;
  button.textContent = "Testing…";
  setTimeout(() => form.requestSubmit(button));
  setTimeout(() => ([posting, button.textContent] = [false, label]), PATIENCE_MS);
}

form.addEventListener("input", ({ target }) => {
  if (target instanceof Element && target.matches('[name="source"], [name="name"]')) edited();
});

form.addEventListener("submit", (event) => {
  if (saved) return void (saved = false);
  event.preventDefault();
  if (!(event.submitter instanceof HTMLButtonElement)) return;
  const { name, value } = event.submitter;
  if (name === "show") showDraw(value);
  else if (value === "reroll") showDraw(Math.floor(Math.random() * 1e9));
  else if (value === "preview") refreshIn(0);
  else post(event.submitter);
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});

one(form, "#refresh", HTMLElement).hidden = true;
// Something was typed before this script arrived.
if (source.value !== source.defaultValue) edited();
