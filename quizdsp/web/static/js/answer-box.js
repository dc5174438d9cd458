// @ts-nocheck
// Answer boxes: the typeset reading of what is being typed, and symbol keys for phones.

import { requestJson } from "./request.js";

const PREVIEW_DELAY_MS = 200;
const PREVIEW_RETRY_MS = 2000;
const SYMBOLS = { j: "j", "π": "pi", "^": "power", "∠": "angle", "↑": "origin", "/": "divide", "(": "open bracket", ")": "close bracket" };

const timers = new WeakMap();

/** `html` is the server's rendering, in which the typed text is escaped. */
export function showReading(part, html) {
  const line = part.querySelector(".reading-line");
  if (!line) return;
  line.innerHTML = html;
  if (line.scrollWidth > line.clientWidth) line.tabIndex = 0;
  else line.removeAttribute("tabindex");
}

async function preview(input) {
  const text = input.value;
  const { status, data } = await requestJson(input.dataset.preview, { body: { ...JSON.parse(input.dataset.notation), text } });
  if (input.value !== text) return;
  showReading(input.closest(".part"), status === 200 ? data.html : "");
  if (status === 429) previewIn(input, PREVIEW_RETRY_MS);
}

function previewIn(input, milliseconds) {
  clearTimeout(timers.get(input));
  timers.set(input, setTimeout(preview, milliseconds, input));
}

function symbolKeys() {
  const keys = Object.assign(document.createElement("div"), { className: "keys", role: "group", ariaLabel: "Symbols" });
  for (const [symbol, name] of Object.entries(SYMBOLS)) {
    keys.append(Object.assign(document.createElement("button"), { type: "button", textContent: symbol, ariaLabel: name, tabIndex: -1 }));
  }
  // The box keeps the focus, so that the phone's keyboard stays open.
  keys.addEventListener("mousedown", (event) => event.preventDefault());
  keys.addEventListener("click", ({ target }) => {
    if (target === keys) return;
    const input = keys.closest(".part").querySelector("[data-notation]");
    input.setRangeText(target.textContent, input.selectionStart, input.selectionEnd, "end");
    input.focus();
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  return keys;
}

/** Equip the boxes under `root`; call it again for any that are added to the page. */
export function addSymbolKeys(root = document) {
  for (const input of root.querySelectorAll("[data-notation]:read-write")) {
    if (!input.closest(".part").querySelector(".keys")) input.closest(".answer-box").after(symbolKeys());
  }
}

document.addEventListener("input", ({ target }) => {
  target.closest(".part")?.classList.add("edited");
  // In an exam the request that saves an answer also brings its reading.
  if (!target.dataset.preview || target.closest("[data-autosave]")) return;
  previewIn(target, PREVIEW_DELAY_MS);
});

addSymbolKeys();
