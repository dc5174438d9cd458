// One part's answer: its text in the page, its draft in the browser, and the version that the server holds.
// Whatever changes the text, this module included, does so in the box and then fires an `input` event.

import { showReading } from "./answer-box.js";
import { all } from "./dom.js";
import { unfoldAround } from "./folds.js";
import { dropDraft, fingerprint, grewFrom, keepDraft, readDraft } from "./drafts.js";

/** @typedef {{status: "saved" | "stale" | "closed", version: number, text: string, html: string, readable: boolean}} SaveReply */

const ELSEWHERE = "another tab or device";

export class SavedAnswer {
  pending = false;
  refused = false;
  seconds = 0;
  /** @type {number | null} The version of a newer answer from elsewhere, until the student chooses. */
  #rivalVersion = null;
  #rivalText = "";
  #draftOffered = false;
  /** @type {number[]} */
  #sent = [];

  /** @param {HTMLElement} part */
  constructor(part) {
    this.part = part;
    this.url = part.dataset.save ?? "";
    this.key = part.dataset.draft ?? "";
    /** @type {HTMLInputElement | HTMLTextAreaElement | null} */
    this.box = part.querySelector('[name^="answer-"]:not(.option input)');
    this.options = all(part, ".option input", HTMLInputElement);
    this.versionField = all(part, '[name^="version-"]', HTMLInputElement)[0];
  }

  get text() {
    return this.box?.value ?? this.options.filter((option) => option.checked).map((option) => option.value).join(", ");
  }

  get version() {
    return Number(this.versionField.value);
  }

  get inConflict() {
    return this.#rivalVersion !== null;
  }

  /** Whether text typed here is not saved, and waits for the student to choose. */
  get unresolved() {
    return this.inConflict || this.#draftOffered;
  }

  focus() {
    (this.box ?? this.options[0]).focus();
  }

  /** Take up what an earlier page in this browser could not save. */
  recover() {
    const draft = readDraft(this.key);
    const saved = this.part.dataset.saved ?? "";
    const typedAlready = this.url && this.text !== saved;
    if (draft?.text === saved) {
      dropDraft(this.key, saved);
    } else if (draft && !this.url) {
      this.note("Typed in this browser, but not saved in time:", draft.text);
    } else if (draft && !typedAlready && (draft.version === this.version || grewFrom(draft, saved))) {
      this.#sent = draft.sent ?? [];
      this.#fill(draft.text);
    } else if (draft) {
      this.#draftOffered = true;
      this.note("The answer above is newer. This was typed in this browser, but not saved:", draft.text, {
        "Use this instead": () => this.#fill(draft.text),
        "Discard it": () => {
          this.#draftOffered = false;
          dropDraft(this.key, draft.text);
        },
      });
    }
    if (typedAlready) this.edit();
  }

  /** Typing on in a box whose answer was changed elsewhere is a choice of this one. */
  edit() {
    if (this.#rivalVersion !== null) {
      const replaced = this.#rivalText;
      this.versionField.value = String(this.#rivalVersion);
      this.#rivalVersion = null;
      this.note(`This replaces the answer from ${ELSEWHERE}:`, replaced, { "Put that back": () => this.#fill(replaced) });
    }
    this.pending = true;
    this.#draftOffered = false;
    this.#keep();
  }

  /** The text to send now. It is noted first, in case it arrives and its reply does not. */
  send() {
    if (!grewFrom({ sent: this.#sent }, this.text)) {
      this.#sent.push(fingerprint(this.text));
      this.#keep();
    }
    return this.text;
  }

  /** Take in the server's reply to a save. @param {string} sent @param {SaveReply} reply */
  settle(sent, { status, version, text, html, readable }) {
    if (status === "stale" && text !== this.text && !grewFrom({ sent: this.#sent }, text)) return this.#meetRival(text, version);
    this.versionField.value = String(version);
    if (status === "saved") this.#sent = [];
    if (this.text !== (status === "stale" ? text : sent)) return this.edit();
    this.pending = false;
    this.part.dataset.unreadable = readable ? "" : "true";
    dropDraft(this.key, this.text);
    showReading(this.part, html);
  }

  /**
   * Say something under the box.
   * @param {string} message
   * @param {string | null} text An answer that the message is about.
   * @param {Record<string, () => void>} choices Buttons, by label.
   */
  note(message, text = null, choices = {}) {
    this.clearNote();
    const note = Object.assign(document.createElement("div"), { className: "save-note notice warning row", role: "alert", textContent: message });
    if (text !== null) note.append(Object.assign(document.createElement("code"), { textContent: text || "(nothing)" }));
    for (const [label, act] of Object.entries(choices)) {
      const button = Object.assign(document.createElement("button"), { type: "button", className: "button small", textContent: label });
      button.addEventListener("click", () => {
        note.remove();
        this.focus();
        act();
      });
      note.append(button);
    }
    this.part.append(note);
    unfoldAround(note);
  }

  /** A reading comes with a save, so without one it is that of an earlier text. */
  dropOldReading() {
    if (this.pending) showReading(this.part, "");
  }

  clearNote() {
    this.part.querySelector(".save-note")?.remove();
  }

  /** The box is left alone, since the student may be in the middle of a number. @param {string} text @param {number} version */
  #meetRival(text, version) {
    this.pending = false;
    this.#rivalText = text;
    this.#rivalVersion = version;
    showReading(this.part, "");
    this.note(`Not saved yet. Keep typing, or choose between this and a newer answer from ${ELSEWHERE}:`, text, {
      "Keep mine": () => this.#fill(this.text),
      "Use that instead": () => {
        this.#rivalVersion = null;
        this.#fill(text);
      },
    });
  }

  /** @param {string} text */
  #fill(text) {
    if (this.box) this.box.value = text;
    for (const option of this.options) option.checked = text.split(", ").includes(option.value);
    (this.box ?? this.options[0]).dispatchEvent(new Event("input", { bubbles: true }));
  }

  #keep() {
    keepDraft(this.key, { text: this.text, version: this.version, sent: this.#sent, url: this.url });
  }
}
