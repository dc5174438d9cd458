// The preview beside the source. One request is out at a time, and the last change always gets its own.

import { addSymbolKeys } from "../answer-box.js";
import "../plots/editor.js";
import { all, one } from "../dom.js";
import { requestJson } from "../request.js";
import { field, form, sourceWith } from "./form.js";
import { markFaults } from "./lines.js";

const RETRY_MS = 1500;

const findings = one(form, "#findings", HTMLElement);
const trial = one(form, "#trial", HTMLElement);
const state = one(form, "#preview-state", HTMLElement);
let timer = 0;
let asking = false;
let askAgain = false;
let failed = false;

/**
 * @param {unknown} control
 * @returns {control is (HTMLInputElement & {type: "text"}) | HTMLTextAreaElement}
 */
const isBox = (control) => control instanceof HTMLTextAreaElement || (control instanceof HTMLInputElement && control.type === "text");

function answers() {
  /** @type {Record<string, string>} */
  const typed = {};
  for (const [name, value] of new FormData(form)) {
    if (name.startsWith("answer-")) typed[name] = typed[name] ? `${typed[name]}, ${value}` : String(value);
  }
  return typed;
}

function question() {
  return { ...sourceWith("name", "seed"), ...answers() };
}

/**
 * Keeps the focus, the caret and whatever is unfolded.
 * @param {string} html
 */
function replaceTrial(html) {
  const focused = trial.contains(document.activeElement) ? document.activeElement : null;
  const unfolded = [...trial.querySelectorAll("details[open]")].map(({ id }) => id);
  trial.innerHTML = html;
  addSymbolKeys(trial);
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  const successor = focused?.id && document.getElementById(focused.id);
  if (!successor) return;
  successor.focus({ preventScroll: true });
  if (isBox(focused) && isBox(successor)) successor.setSelectionRange(focused.selectionStart, focused.selectionEnd);
}

/** @param {{findings: string, trial: string | null}} data */
function show(data) {
  findings.innerHTML = data.findings.trim();
  markFaults(findings);
  if (data.trial) replaceTrial(data.trial);
  state.textContent = data.trial || !trial.children.length ? "" : "Showing the last version that worked";
}

/** @returns {Promise<void>} */
async function refresh() {
  askAgain = asking;
  if (asking) return;
  asking = true;
  const body = question();
  const { status, data } = await requestJson(form.dataset.previewUrl ?? "", { body, token: field("csrf_token").value });
  asking = false;
  failed = status !== 200;
  // Showing a reply to older answers would overwrite what has been typed since.
  if (askAgain || JSON.stringify(body) !== JSON.stringify(question())) return refresh();
  if (failed || data.retry) state.textContent = "Not up to date";
  else show(data);
  if (data.retry || status === 429) refreshIn(RETRY_MS);
}

/** @param {number} milliseconds */
export function refreshIn(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(refresh, milliseconds);
}

/** @param {string | number} seed */
export function showDraw(seed) {
  field("seed").value = String(seed);
  for (const control of all(trial, '[name^="answer-"]', HTMLElement)) {
    if (isBox(control)) control.value = "";
    else if (control instanceof HTMLInputElement) control.checked = false;
  }
  refreshIn(0);
}

form.addEventListener("saved", () => failed && refreshIn(0));
if ("retry" in form.dataset) refreshIn(RETRY_MS);
