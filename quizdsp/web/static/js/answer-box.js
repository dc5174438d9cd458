// Answer boxes: the typeset reading of what is being typed, and symbol keys for phones.

import { all } from "./dom.js";
import { requestJson } from "./request.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box */

const PREVIEW_DELAY_MS = 200;
const PREVIEW_RETRY_MS = 2000;
const SYMBOLS = { j: "j", "π": "pi", "^": "power", "∠": "angle", "↑": "origin", "/": "divide", "(": "open bracket", ")": "close bracket" };

const timers = new WeakMap();

/** `html` is the server's rendering, in which the typed text is escaped. @param {Element | null} part @param {string} html */
export function showReading(part, html) {
  const line = part?.querySelector(".reading-line");
  if (!line) return;
  line.innerHTML = html;
  if (line.scrollWidth > line.clientWidth) line.setAttribute("tabindex", "0");
  else line.removeAttribute("tabindex");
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

/** @param {Box} input */
function symbolKeys(input) {
  const keys = Object.assign(document.createElement("div"), { className: "keys", role: "group", ariaLabel: "Symbols" });
  for (const [symbol, name] of Object.entries(SYMBOLS)) {
    keys.append(Object.assign(document.createElement("button"), { type: "button", textContent: symbol, ariaLabel: name, tabIndex: -1 }));
  }
  // The box keeps the focus, so that the phone's keyboard stays open.
  keys.addEventListener("mousedown", (event) => event.preventDefault());
  keys.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    input.setRangeText(target.textContent ?? "", input.selectionStart ?? 0, input.selectionEnd ?? 0, "end");
    input.focus();
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  return keys;
}

/** Equip the boxes under `root`; call it again for any that are added to the page. @param {ParentNode} root */
export function addSymbolKeys(root = document) {
  for (const input of /** @type {Box[]} */ (all(root, "[data-notation]:read-write", HTMLElement))) {
    if (!input.closest(".part")?.querySelector(".keys")) input.closest(".answer-box")?.after(symbolKeys(input));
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
