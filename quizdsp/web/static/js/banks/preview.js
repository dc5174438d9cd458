// @ts-nocheck
// The preview beside the source. One request is out at a time, and the last change always gets its own.

import { addSymbolKeys } from "../answer-box.js";
import "../plots/editor.js";
import { requestJson } from "../request.js";
import { markFaults } from "./lines.js";

const RETRY_MS = 1500;

const form = document.getElementById("editor");
const [findings, trial, state] = ["findings", "trial", "preview-state"].map((id) => document.getElementById(id));
let timer;
let asking = false;
let askAgain = false;
let failed = false;

function answers() {
  const typed = {};
  for (const { name, type, value, checked } of trial.querySelectorAll("input")) {
    if (type === "text" || checked) typed[name] = typed[name] ? `${typed[name]}, ${value}` : value;
  }
  return typed;
}

function question() {
  const values = ["source", "name", "seed"].map((name) => [name, form.elements.namedItem(name).value]);
  return { ...Object.fromEntries(values), ...answers() };
}

/** Keeps the focus, the caret and whatever is unfolded. */
function replaceTrial(html) {
  const focused = trial.contains(document.activeElement) ? document.activeElement : null;
  const unfolded = [...trial.querySelectorAll("details[open]")].map(({ id }) => id);
  trial.innerHTML = html;
  addSymbolKeys(trial);
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  const successor = focused?.id && document.getElementById(focused.id);
  if (!successor) return;
  successor.focus({ preventScroll: true });
  if (focused.type === "text" && successor.type === "text") successor.setSelectionRange(focused.selectionStart, focused.selectionEnd);
}

function show(data) {
  findings.innerHTML = data.findings.trim();
  markFaults(findings);
  if (data.trial) replaceTrial(data.trial);
  state.textContent = data.trial || !trial.children.length ? "" : "Showing the last version that worked";
}

async function refresh() {
  askAgain = asking;
  if (asking) return;
  asking = true;
  const body = question();
  const { status, data } = await requestJson(form.dataset.previewUrl, { body, token: form.elements.csrf_token.value });
  asking = false;
  failed = status !== 200;
  // Showing a reply to older answers would overwrite what has been typed since.
  if (askAgain || JSON.stringify(body) !== JSON.stringify(question())) return refresh();
  if (failed || data.retry) state.textContent = "Not up to date";
  else show(data);
  if (data.retry || status === 429) refreshIn(RETRY_MS);
}

export function refreshIn(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(refresh, milliseconds);
}

export function showDraw(seed) {
  form.elements.seed.value = seed;
  for (const input of trial.querySelectorAll("input")) {
    if (input.type === "text") input.value = "";
    else input.checked = false;
  }
  refreshIn(0);
}

form.addEventListener("saved", () => failed && refreshIn(0));
if ("retry" in form.dataset) refreshIn(RETRY_MS);
