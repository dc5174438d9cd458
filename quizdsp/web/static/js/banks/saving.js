// Saving the editor's text as a draft: soon after each change, and again until the server has it.

import { one } from "../dom.js";
import { field, form, sourceWith } from "./form.js";
import { keep, rescued, send } from "./rescue.js";

const DELAY_MS = 600;
const RETRY_MS = 3000;
// Browsers refuse a larger request from a page that is closing.
const KEEPALIVE_BYTES = 60000;

const state = one(form, "#save-state", HTMLElement);
const tab = crypto.getRandomValues(new Uint32Array(4)).join("-");
const openedAt = location.href;
let sequence = 0;
let acknowledged = 0;
let kept = true;
let timer = 0;
let turn = Promise.resolve(true);

function text() {
  return { ...sourceWith("name", "base", "draft_id", "revision"), tab, sequence: String(sequence), page: location.href };
}

/** @param {string} message */
function show(message, failed = false) {
  if (state.textContent !== message) state.textContent = message;
  state.classList.toggle("unsaved", failed);
}

/** @param {number} milliseconds */
function saveIn(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(save, milliseconds);
}

/** @param {{id: number, revision: number, url: string}} draft */
function adopt(draft) {
  const id = field("draft_id");
  if (id.value && id.value !== String(draft.id)) one(document, "#forked", HTMLElement).hidden = false;
  id.value = String(draft.id);
  field("revision").value = String(draft.revision);
  history.replaceState(null, "", draft.url);
}

async function sendChanges() {
  if (acknowledged === sequence) return true;
  const sent = sequence;
  const { status, data } = await send(text());
  if (status !== 200) {
    const fallback = kept ? "Your text is kept in this browser." : "Keep this page open.";
    show(`Not saved. ${data.error ?? "There is no connection."} ${fallback}`, true);
    if (status !== 413) saveIn(RETRY_MS);
    return false;
  }
  acknowledged = sent;
  adopt(data);
  if (sent === sequence) show("Draft saved");
  else kept = keep(text());
  form.dispatchEvent(new Event("saved"));
  return true;
}

/** Resolves to whether the server has the text as it is now. */
export function save() {
  clearTimeout(timer);
  timer = 0;
  return (turn = turn.then(sendChanges));
}

export function changed() {
  sequence += 1;
  kept = keep(text());
  if (!state.classList.contains("unsaved")) show("Saving…");
  // Not put off by further typing, so that a long spell of it is saved as it goes.
  if (!timer) saveIn(DELAY_MS);
}

addEventListener("online", save);
addEventListener("pagehide", () => {
  const last = text();
  if (acknowledged < sequence && new Blob([JSON.stringify(last)]).size < KEEPALIVE_BYTES) send(last, true);
});
addEventListener("beforeunload", (event) => {
  if (acknowledged < sequence && !kept) event.preventDefault();
});

// A reload then shows the draft, and does not post the form again.
if (form.dataset.draftUrl) history.replaceState(null, "", form.dataset.draftUrl);

rescued.then((saved) => {
  const ours = saved.find(({ page }) => page === openedAt);
  if (ours && sequence === 0) location.replace(ours.url);
});
