// Ties an attempt's page to autosave and to the countdown.

import { followAnnouncements } from "./announcements.js";
import { Autosave } from "./autosave.js";
import { startCountdown, watchForReopening } from "./countdown.js";
import { all } from "./dom.js";
import { draftKeys, readDraft } from "./drafts.js";
import { markSteps, pointAtTrouble, showState } from "./save-bar.js";
import { SavedAnswer } from "./saved-answer.js";

const PAUSE_MS = 350;
const LONGEST_UNSAVED_MS = 3000;
const DOUBLE_PRESS_MS = 5000;
const HAND_IN_TIMEOUT_MS = 30000;
const LAST_SECONDS = 10;
const LONGEST_THOUGHT_SECONDS = 1200;
const UNSAVED_QUESTION = "Something typed in this browser is not saved, and will not be marked. Hand in without it?";

const answers = all(document, "[data-draft]", HTMLElement).map((part) => new SavedAnswer(part));
const open = answers.filter((answer) => answer.url);

class Sitting {
  #secondsLeft = Infinity;
  #inTrouble = false;
  #leaving = false;
  /** @type {(pulse: import("./countdown.js").Pulse) => void} */
  #hear = () => {};
  /** The review page has no boxes to see. It lists what the server holds, so it is drawn again after a save. */
  #listIsOld = false;

  /** @param {HTMLFormElement} form */
  constructor(form) {
    this.form = form;
    this.autosave = new Autosave(form, open, (state) => this.#report(state), (pulse) => this.#hear(pulse));
  }

  start() {
    this.#saveWhileTyping();
    this.#saveOnComingAndGoing();
    this.form.addEventListener("keydown", (event) => this.#onEnter(event));
    document.addEventListener("submit", (event) => this.#onButton(event));
    this.form.addEventListener("click", (event) => {
      // A choice between two answers takes effect at once. Its button has left the page by now.
      if (event.composedPath().some((node) => node instanceof Element && node.matches(".save-note"))) this.autosave.flush();
    });
    for (const answer of answers) answer.recover();
    for (const element of all(this.form, "[data-without-script]", HTMLElement)) element.hidden = true;
    if (this.autosave.pending || open.some((answer) => answer.unresolved)) this.autosave.flush();
    else if (open.some((answer) => answer.text)) this.#report("saved");
    const [clock] = all(document, "[data-clock]", HTMLElement);
    const [board] = all(document, "[data-announcements]", HTMLElement);
    const onAnnounced = board ? followAnnouncements(board) : () => {};
    if (clock) this.#hear = startCountdown(clock, { onTick: (left) => this.#onTick(left), onClosed: () => this.#reload(), onAnnounced });
  }

  /** @param {Parameters<typeof showState>[1]} state */
  #report(state) {
    this.#inTrouble = showState(this.form, state);
    if (this.#inTrouble) for (const answer of open) answer.dropOldReading();
    markSteps(this.form, open);
    if (this.#listIsOld && ["saved", "conflict"].includes(state)) this.#reload();
  }

  #saveWhileTyping() {
    let editedAt = Date.now();
    let unsavedSince = 0;
    this.form.addEventListener("input", ({ target }) => {
      const answer = answerAt(target);
      if (!answer) return;
      const now = Date.now();
      if (!this.autosave.pending || now - unsavedSince > LONGEST_UNSAVED_MS) unsavedSince = now;
      // The time since the last keystroke anywhere is put down to the answer that it led to.
      answer.seconds += Math.min(Math.max(now - editedAt, 0) / 1000, LONGEST_THOUGHT_SECONDS);
      editedAt = now;
      answer.edit();
      if (answer.part.matches("[data-listed]")) {
        this.#listIsOld = true;
        answer.note("Typed in this browser, and not saved yet:", answer.text);
      }
      if (this.#inTrouble) answer.dropOldReading();
      else this.#report("saving");
      const hurry = this.#secondsLeft <= LAST_SECONDS || now - unsavedSince > LONGEST_UNSAVED_MS - PAUSE_MS;
      if (hurry) unsavedSince = now;
      this.autosave.saveIn(hurry ? 0 : PAUSE_MS);
    });
  }

  #saveOnComingAndGoing() {
    addEventListener("online", () => this.autosave.pending && this.autosave.flush());
    document.addEventListener("visibilitychange", () => this.autosave.pending && this.autosave.flush());
    addEventListener("pagehide", () => this.autosave.sendAndForget());
    addEventListener("pageshow", (event) => event.persisted && location.reload());
    addEventListener("beforeunload", (event) => {
      if (this.#inTrouble && this.autosave.pending && !this.#leaving) event.preventDefault();
    });
  }

  /** Enter goes on to the question's next part that needs an answer, and then checks. It never hands in. @param {KeyboardEvent} event */
  #onEnter(event) {
    if (event.key !== "Enter" || event.isComposing || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    const question = event.target.closest(".question");
    const [check] = question ? all(question, "[data-check]", HTMLButtonElement) : [];
    const later = open.slice(open.findIndex((answer) => answer === answerAt(event.target)) + 1);
    const needsAnswer = (/** @type {SavedAnswer} */ { text, part }) =>
      !text.trim() || (check?.matches("[data-limited]") && part.matches(".incorrect:not(.edited)"));
    const next = later.find((answer) => question?.contains(answer.part) && needsAnswer(answer));
    next?.focus();
    if (check && !next) check.click();
    else this.autosave.flush();
  }

  /** A button's request waits until every answer is saved, so that nothing typed can be left behind. @param {SubmitEvent} event */
  async #onButton(event) {
    const button = event.submitter;
    if (event.target !== this.form || event.defaultPrevented || !(button instanceof HTMLButtonElement)) return;
    event.preventDefault();
    const action = button.getAttribute("formaction") ?? this.form.action;
    const state = await this.autosave.flush();
    // The review page shows an answer that is in conflict, and offers the same choice.
    const disputed = open.find((answer) => answer.inConflict);
    if (disputed && !button.matches("[data-review], [data-hand-in]")) return disputed.focus();
    if (this.#leaving) return;
    if (!["saved", "closed", "conflict"].includes(state)) return pointAtTrouble(this.form);
    // The answers are on the server already. Sent again from a stale tab, they would only be refused.
    for (const answer of open) answer.versionField.disabled = true;
    if (button.dataset.handIn) return this.#handIn(action, button.dataset.handIn);
    const trouble = await this.autosave.renewLogin();
    if (trouble) return this.#report(trouble !== "loggedOut" && state === "saved" ? "unsent" : trouble);
    if (this.#leaving) return;
    this.#leaving = true;
    // If this page is still here by then, the request was stopped, and the buttons must work again.
    setTimeout(() => (this.#leaving = false), DOUBLE_PRESS_MS);
    if (button.dataset.review) return location.assign(button.dataset.review);
    this.form.action = action;
    this.form.submit();
  }

  /** Not as a form, whose failure would put the browser's error page in this one's place. @param {string} action @param {string} receipt */
  async #handIn(action, receipt) {
    if (open.some((answer) => readDraft(answer.key)) && !confirm(UNSAVED_QUESTION)) return;
    const post = () =>
      fetch(action, { method: "POST", body: new FormData(this.form), redirect: "manual", signal: AbortSignal.timeout(HAND_IN_TIMEOUT_MS) }).catch(() => null);
    this.#leaving = true;
    let response = await post();
    const isLoginOld = response?.status === 400 || response?.status === 401;
    const trouble = isLoginOld ? await this.autosave.renewLogin() : null;
    if (isLoginOld && !trouble) response = await post();
    if (response?.type === "opaqueredirect") return location.assign(receipt);
    this.#leaving = false;
    this.#report(trouble === "loggedOut" ? trouble : response?.status === 403 ? "elsewhere" : "notHandedIn");
  }

  /** @param {number} left */
  #onTick(left) {
    this.#secondsLeft = left;
    for (const answer of open) {
      if (answer.box) answer.box.readOnly = left === 0;
      for (const option of answer.options) option.disabled = left === 0;
    }
    if (left <= LAST_SECONDS && this.autosave.pending) this.autosave.flush();
  }

  #reload() {
    if (this.#leaving) return;
    this.#leaving = true;
    // Without its fragment, so that the page opens at the top.
    history.replaceState(null, "", location.pathname);
    location.reload();
  }
}

/** @param {EventTarget | null} target */
function answerAt(target) {
  return open.find(({ part }) => target instanceof Node && part.contains(target));
}

// A receipt has no boxes, so text that was not saved in time is shown on the page behind it.
const [handedIn] = all(document, "[data-drafts]", HTMLAnchorElement);
if (handedIn && draftKeys(handedIn.dataset.drafts).length) location.replace(handedIn.href);

for (const notice of all(document, "[data-reopened]", HTMLElement)) watchForReopening(notice);

const [form] = all(document, "[data-autosave]", HTMLFormElement);
if (form) new Sitting(form).start();
else for (const answer of answers) answer.recover();
