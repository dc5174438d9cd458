// A drawn answer: the text in its box, the marks that stand for that text, and the way back through its changes.

import { requestJson } from "../request.js";

/** @import { Mark, Reading, Shape } from "./shape.js" */
/** @typedef {{text: string, marks: Mark[], trouble: string}} State With `trouble`, the marks are not the text's. */

const READ_DELAY_MS = 250;
const REPLACES = "Drawing will replace it, and Undo brings it back.";
/** @type {Reading} */
const NOTHING = { points: [], impulses: [] };

export class DrawnAnswer {
  /** @type {State[]} */
  past = [];
  /** @type {State[]} */
  future = [];
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /**
   * @param {HTMLInputElement} box
   * @param {Shape} shape
   * @param {Reading | null} reading Of the text that the page came with.
   * @param {() => void} onRead Called when typed text has been taken in.
   */
  constructor(box, shape, reading, onRead) {
    this.box = box;
    this.shape = shape;
    this.onRead = onRead;
    this.empty = shape.read(NOTHING) ?? [];
    this.state = this.#stateOf(box.defaultValue, reading);
  }

  /** Whether the box holds text that has not been read yet. */
  get isBehind() {
    return this.box.value !== this.state.text;
  }

  /** Only the server reads answers, so that a plot never disagrees with the grader. */
  follow(delay = READ_DELAY_MS) {
    clearTimeout(this.#timer);
    if (this.isBehind) this.#timer = setTimeout(() => this.#read(), delay);
  }

  /** @param {Mark[]} marks @param {string} text */
  draw(marks, text) {
    const isNew = text !== this.state.text;
    if (isNew) this.#remember();
    this.#show({ text, marks, trouble: isNew ? "" : this.state.trouble });
  }

  /** Step back or forward. @param {State[]} from @param {State[]} to */
  travel(from, to) {
    const state = from.pop();
    if (!state) return;
    to.push(this.state);
    this.#show(state);
  }

  #remember() {
    this.past.push(this.state);
    this.future.length = 0;
  }

  /** @param {State} state */
  #show(state) {
    this.state = state;
    if (!this.isBehind) return;
    this.box.value = state.text;
    this.box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  async #read() {
    const { value: text, dataset } = this.box;
    const { status, data } = await requestJson(dataset.preview ?? "", { body: { ...JSON.parse(dataset.notation ?? "{}"), text } });
    if (text !== this.box.value || !this.isBehind) return this.follow();
    this.#remember();
    this.state = this.#stateOf(text, data.marks ?? null, status === 200);
    this.onRead();
  }

  /** @param {string} text @param {Reading | null} reading @returns {State} */
  #stateOf(text, reading, reached = true) {
    const marks = text.trim() ? reading && this.shape.read(reading) : this.empty;
    if (marks) return { text, marks, trouble: "" };
    const cause = reached ? "What is typed cannot be shown on these axes." : "What is typed could not be plotted just now.";
    return { text, marks: this.empty, trouble: `${cause} ${REPLACES}` };
  }
}
