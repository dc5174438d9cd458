// @ts-nocheck
// Ties an attempt's page to autosave and to the countdown.

import { Autosave } from "./autosave.js";
import { startCountdown } from "./countdown.js";
import { hasDrafts } from "./drafts.js";
import { SavedAnswer } from "./saved-answer.js";

const PAUSE_MS = 350;
const LONGEST_UNSAVED_MS = 3000;
const DOUBLE_PRESS_MS = 5000;
const LAST_SECONDS = 10;
const LONGEST_THOUGHT_SECONDS = 1200;
const STATES = {
  saving: ["neutral", "Saving…"],
  saved: ["success", "Saved"],
  offline: ["error", "Not saved", "There is no connection. Keep working: your answers are kept in this browser, and will be sent as soon as it is back."],
  failed: ["error", "Not saved", "The server could not store your answer. Keep working: it is kept in this browser, and will be sent again."],
  refused: ["error", "Not saved", "One answer was refused; the reason is shown under its box."],
  loggedOut: ["error", "Not saved", "Your login has expired. Your answers are kept in this browser, and will be sent once you are back."],
  closed: ["error", "Not saved", "This has been submitted or has run out of time. Reload the page to see where it stands."],
};

const form = document.querySelector("[data-autosave]");
const clock = document.querySelector("[data-clock]");
const answers = [...document.querySelectorAll("[data-draft]")].map((part) => new SavedAnswer(part));
const open = answers.filter((answer) => answer.url);
const autosave = new Autosave(form, open, report);
let secondsLeft = Infinity;
let inTrouble = false;
let leaving = false;

function report(state) {
  const [tone, label, trouble] = STATES[state];
  inTrouble = Boolean(trouble);
  Object.assign(form.querySelector(".save-state"), { className: `save-state badge ${tone}`, textContent: label });
  const notice = form.querySelector(".save-trouble");
  const words = notice.querySelector("span");
  if (words.textContent !== (trouble ?? "")) words.textContent = trouble ?? "";
  notice.querySelector("a").hidden = state !== "loggedOut";
  notice.hidden = !trouble;
  markSteps();
}

function markSteps() {
  for (const step of form.querySelectorAll(".steps [data-follows]")) {
    const own = open.filter((answer) => answer.part.closest(step.hash));
    const unreadable = own.some((answer) => answer.part.dataset.unreadable);
    const answered = own.every((answer) => answer.text.trim());
    step.className = unreadable ? "warning" : answered ? "answered" : "";
    step.ariaLabel = `Question ${step.textContent}, ${unreadable ? "cannot be read" : answered ? "answered" : "not answered"}`;
  }
}

function saveWhileTyping() {
  let editedAt = Date.now();
  let unsavedSince = 0;
  form.addEventListener("input", ({ target }) => {
    const answer = open.find(({ part }) => part.contains(target));
    if (!answer) return;
    const now = Date.now();
    if (!autosave.pending || now - unsavedSince > LONGEST_UNSAVED_MS) unsavedSince = now;
    // The time since the last keystroke anywhere is put down to the answer that it led to.
    answer.seconds += Math.min(Math.max(now - editedAt, 0) / 1000, LONGEST_THOUGHT_SECONDS);
    editedAt = now;
    answer.edit();
    if (!inTrouble) report("saving");
    const hurry = secondsLeft <= LAST_SECONDS || now - unsavedSince > LONGEST_UNSAVED_MS - PAUSE_MS;
    if (hurry) unsavedSince = now;
    autosave.saveIn(hurry ? 0 : PAUSE_MS);
  });
  // Enter checks the question if it can be checked, and never submits an exam.
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing || !event.target.matches("input")) return;
    event.preventDefault();
    const check = event.target.closest(".question")?.querySelector("[data-check]");
    if (check) check.click();
    else autosave.flush();
  });
}

/** A button's request waits until every answer is saved, so that nothing typed can be left behind. */
function saveBeforeButtons() {
  document.addEventListener("submit", async (event) => {
    if (event.target !== form || event.defaultPrevented) return;
    event.preventDefault();
    const state = await autosave.flush();
    if (!["saved", "closed"].includes(state)) return;
    const trouble = await autosave.renewLogin();
    if (trouble) return report(trouble);
    if (leaving) return;
    leaving = true;
    // If this page is still here by then, the request was stopped, and the buttons must work again.
    setTimeout(() => (leaving = false), DOUBLE_PRESS_MS);
    // The answers are on the server already. Sent again from a stale tab, they would only be refused.
    for (const answer of open) answer.versionField.disabled = true;
    form.action = event.submitter.formAction;
    form.submit();
  });
}

function saveOnComingAndGoing() {
  addEventListener("online", () => autosave.flush());
  document.addEventListener("visibilitychange", () => autosave.pending && autosave.flush());
  addEventListener("pagehide", () => autosave.sendAndForget());
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  addEventListener("beforeunload", (event) => {
    if (inTrouble && autosave.pending && !leaving) event.preventDefault();
  });
}

function onTick(left) {
  secondsLeft = left;
  for (const answer of open) {
    if (answer.box) answer.box.readOnly = left === 0;
    for (const option of answer.options) option.disabled = left === 0;
  }
  if (left <= LAST_SECONDS && autosave.pending) autosave.flush();
}

function onClosed() {
  leaving = true;
  // Without its fragment, so that the results open at the top.
  history.replaceState(null, "", location.pathname);
  location.reload();
}

// A receipt has no boxes, so text that was not saved in time is shown on the page behind it.
const handedIn = document.querySelector("[data-drafts]");
if (handedIn && hasDrafts(handedIn.dataset.drafts)) location.replace(handedIn.href);
for (const answer of answers) answer.recover();
if (form) {
  saveWhileTyping();
  saveBeforeButtons();
  saveOnComingAndGoing();
  for (const element of form.querySelectorAll("[data-without-script]")) element.hidden = true;
  if (autosave.pending) autosave.flush();
  else if (open.some((answer) => answer.text)) report("saved");
}
if (clock) startCountdown(clock, { onTick, onClosed });
