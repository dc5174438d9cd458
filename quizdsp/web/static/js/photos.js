// Adds and removes photos of working without leaving the attempt's page.

import { all, one } from "./dom.js";
import { requestJson } from "./request.js";

/** @type {Set<HTMLElement>} */
const sending = new Set();

/**
 * Post a change, and show the photos that the server then holds.
 * @param {HTMLElement} box
 * @param {string} url
 * @param {FormData} body
 * @param {string} done
 */
async function send(box, url, body, done) {
  sending.add(box);
  say(box, "Sending…");
  const { status, data } = await requestJson(url, { body, token: one(document, '[name="csrf_token"]', HTMLInputElement).value });
  sending.delete(box);
  if (status !== 200) return say(box, `Not saved. ${data.error ?? "There is no connection. Try again."}`, true);
  one(box, "[data-gallery]", HTMLElement).innerHTML = data.html;
  say(box, done);
}

/**
 * @param {HTMLElement} box
 * @param {string} message
 */
function say(box, message, trouble = false) {
  Object.assign(one(box, '[role="status"]', HTMLElement), { textContent: message, className: trouble ? "field-error" : "help" });
}

for (const box of all(document, "[data-photos]", HTMLElement)) {
  const chooser = one(box, '[type="file"]', HTMLInputElement);
  const add = one(box, "[data-add]", HTMLButtonElement);
  one(box, "[data-page]", HTMLElement).hidden = true;
  add.hidden = false;
  add.addEventListener("click", () => chooser.click());
  // Choosing a file is no edit of the answer's text.
  chooser.addEventListener("input", (event) => event.stopPropagation());
  chooser.addEventListener("change", (event) => {
    event.stopPropagation();
    const body = new FormData();
    for (const file of chooser.files ?? []) body.set("photo", file);
    chooser.value = "";
    if (body.has("photo")) send(box, box.dataset.photos ?? "", body, "The photo is saved.");
  });
  box.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement) || target === add || !confirm("Remove this photo?")) return;
    add.focus();
    send(box, target.formAction, new FormData(), "The photo is removed.");
  });
}

// Handing in must not overtake a photo that is on its way.
addEventListener(
  "submit",
  (event) => {
    for (const box of sending) {
      event.preventDefault();
      say(box, "Wait until this photo has been sent, then press the button again.", true);
      box.scrollIntoView({ block: "center" });
    }
  },
  { capture: true },
);
addEventListener("beforeunload", (event) => sending.size && event.preventDefault());
