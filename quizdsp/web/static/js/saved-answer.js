// @ts-nocheck
// One part's answer: its text in the page, its draft in the browser, and the version that the server holds.

import { showReading } from "./answer-box.js";
import { dropDraft, keepDraft, readDraft } from "./drafts.js";

export class SavedAnswer {
  pending = false;
  seconds = 0;

  constructor(part) {
    this.part = part;
    this.url = part.dataset.save;
    this.key = part.dataset.draft;
    this.box = part.querySelector('[type="text"]');
    this.options = [...part.querySelectorAll(".option input")];
    this.versionField = part.querySelector('[name^="version-"]');
  }

  get text() {
    return this.box?.value ?? this.options.filter((option) => option.checked).map((option) => option.value).join(", ");
  }

  set text(text) {
    if (this.box) this.box.value = text;
    for (const option of this.options) option.checked = text.split(", ").includes(option.value);
  }

  get version() {
    return Number(this.versionField.value);
  }

  /** Take up what an earlier page in this browser could not save. */
  recover() {
    const draft = readDraft(this.key);
    if (draft?.text === this.part.dataset.saved) {
      dropDraft(this.key, draft.text);
    } else if (draft && !this.url) {
      this.note("Typed in this browser, but not saved in time:", draft.text);
    } else if (draft && draft.version === this.version) {
      this.text = draft.text;
    } else if (draft) {
      this.offer(draft.text);
    }
    // This also catches what was typed before the script had loaded.
    if (this.url && this.text !== this.part.dataset.saved) this.edit();
  }

  edit() {
    this.pending = true;
    keepDraft(this.key, this.text, this.version);
  }

  /** Take in the server's reply to a save of `sent`. */
  settle(sent, { status, version, text, html, readable }) {
    this.versionField.value = version;
    if (status === "stale" && text !== this.text) {
      this.offer(this.text);
      this.text = text;
    } else if (this.text !== (status === "stale" ? text : sent)) {
      return this.edit();
    }
    this.pending = false;
    this.part.dataset.unreadable = readable ? "" : "true";
    dropDraft(this.key, this.text);
    showReading(this.part, html);
  }

  /** A newer answer stands, until the student chooses this text over it. */
  offer(text) {
    const note = this.note("A newer answer from another tab or device is shown above. You had typed:", text);
    const button = (label, act) => {
      const made = Object.assign(document.createElement("button"), { type: "button", className: "button small", textContent: label });
      made.addEventListener("click", () => {
        note.remove();
        (this.box ?? this.options[0]).focus();
        act();
      });
      return made;
    };
    const useMine = () => {
      this.text = text;
      this.part.dispatchEvent(new Event("input", { bubbles: true }));
    };
    note.append(button("Use this instead", useMine), button("Discard it", () => dropDraft(this.key, text)));
  }

  note(message, text = null) {
    this.clearNote();
    const note = Object.assign(document.createElement("div"), { className: "save-note notice warning row", role: "alert", textContent: message });
    if (text !== null) note.append(Object.assign(document.createElement("code"), { textContent: text || "(nothing)" }));
    return this.part.appendChild(note);
  }

  clearNote() {
    this.part.querySelector(".save-note")?.remove();
  }
}
