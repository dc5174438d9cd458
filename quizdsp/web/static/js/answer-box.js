// Answer boxes: the typeset reading of what is being typed, and symbol keys for phones.

import { all } from "./dom.js";
import { fitMaths } from "./long-maths.js";
import { requestJson } from "./request.js";
import { symbolKeys } from "./symbol-keys.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box */

const PREVIEW_DELAY_MS = 200;
const PREVIEW_RETRY_MS = 2000;

const timers = new WeakMap();

/** `html` is the server's rendering, in which the typed text is escaped. @param {Element | null} part @param {string} html */
export function showReading(part, html) {
  const line = part?.querySelector(".reading-line");
  if (!line) return;
  line.innerHTML = html;
  fitMaths();
}

/** @param {Box} input */
async function preview(input) {
  const text = input.value;
  const { status, data } = await requestJson(input.dataset.preview ?? "", { body: { ...JSON.parse(input.dataset.notation ?? ""), text } });
  if (input.value !== text) return;
  showReading(input.closest(".part"), status === 200 ? data.html : "");
  if (status === 429) previewIn(input, PREVIEW_RETRY_MS);
}

/** @param {Box} input @param {number} milliseconds */
function previewIn(input, milliseconds) {
  clearTimeout(timers.get(input));
  timers.set(input, setTimeout(preview, milliseconds, input));
}

/** Equip the boxes under `root`; call it again for any that are added to the page. @param {ParentNode} root */
export function addSymbolKeys(root = document) {
  for (const input of /** @type {Box[]} */ (all(root, "[data-notation]:read-write", HTMLElement))) {
    if (!input.closest(".part")?.querySelector(".keys")) input.closest(".answer-box")?.after(...symbolKeys(input));
  }
}

document.addEventListener("input", (event) => {
  const target = /** @type {Box} */ (event.target);
  target.closest(".part")?.classList.add("edited");
  // In an exam the request that saves an answer also brings its reading.
  if (!target.dataset.preview || target.closest("[data-autosave]")) return;
  previewIn(target, PREVIEW_DELAY_MS);
});

addSymbolKeys();
