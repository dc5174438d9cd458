// Sends answers to the server one request at a time, and keeps trying until each is acknowledged.

import { all, one } from "./dom.js";
import { requestJson } from "./request.js";

/** @typedef {import("./saved-answer.js").SavedAnswer} SavedAnswer */
/** @typedef {"saving" | "saved" | "offline" | "failed" | "refused" | "conflict" | "loggedOut" | "elsewhere" | "closed"} State */

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 8000;
/** @type {State[]} Trouble with one answer, worst first. */
const OF_ONE_ANSWER = ["failed", "refused", "closed"];

export class Autosave {
  #tab = crypto.getRandomValues(new Uint32Array(2)).join("-");
  #sequence = 0;
  #retryMs = FIRST_RETRY_MS;
  /** @type {Promise<State> | null} */
  #running = null;
  #timer = 0;

  /**
   * @param {HTMLFormElement} form
   * @param {SavedAnswer[]} answers
   * @param {(state: State) => void} report Told each state that is reached.
   * @param {(pulse: import("./countdown.js").Pulse) => void} hear Told what each reply says of the attempt.
   */
  constructor(form, answers, report, hear) {
    this.form = form;
    this.answers = answers;
    this.report = report;
    this.hear = hear;
  }

  get pending() {
    return this.answers.some((answer) => answer.pending);
  }

  /** @param {number} milliseconds */
  saveIn(milliseconds) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.flush(), milliseconds);
  }

  /** Resolves to the state that was reached. */
  flush() {
    clearTimeout(this.#timer);
    this.#running ??= this.#saveAll().then((state) => {
      this.#running = null;
      this.#scheduleRetry(state);
      this.report(state);
      return state;
    });
    return this.#running;
  }

  /** The page is going away, so there is no waiting for replies. The drafts cover a failure. */
  sendAndForget() {
    for (const answer of this.answers.filter((answer) => answer.pending)) this.#post(answer, true);
  }

  /** Pick up a login made in another tab. @returns {Promise<State | null>} What is still wrong, if anything. */
  async renewLogin() {
    const { status, data } = await requestJson(this.form.dataset.session ?? "");
    if (status !== 200) return status ? "failed" : "offline";
    if (String(data.user) !== this.form.dataset.user) return "loggedOut";
    for (const field of all(document, "[name=csrf_token]", HTMLInputElement)) field.value = data.csrf_token;
    return null;
  }

  /** @param {State} state */
  #scheduleRetry(state) {
    if (["saved", "refused", "conflict", "closed"].includes(state)) {
      this.#retryMs = FIRST_RETRY_MS;
    } else {
      // Spread out, so that a whole class does not come back at the same instant.
      this.saveIn(this.#retryMs * (0.5 + Math.random()));
      this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
    }
  }

  /** @returns {Promise<State>} */
  async #saveAll() {
    const passedOver = new Map();
    const next = () => this.answers.find((answer) => answer.pending && !passedOver.has(answer));
    for (let answer = next(); answer; answer = next()) {
      const state = await this.#save(answer);
      // Trouble with one answer must not hold up the others.
      if (OF_ONE_ANSWER.includes(state)) passedOver.set(answer, state);
      else if (state !== "saved") return state;
    }
    const worst = OF_ONE_ANSWER.find((state) => [...passedOver.values()].includes(state));
    return worst ?? (this.answers.some((answer) => answer.unresolved) ? "conflict" : "saved");
  }

  /** @param {SavedAnswer} answer @returns {Promise<State>} */
  async #save(answer, renewed = false) {
    const sent = answer.text;
    const { status, data } = await this.#post(answer);
    if (status === 200) {
      this.hear(data);
      if (data.status === "closed") return "closed";
      answer.seconds %= 1;
      if (answer.refused) answer.clearNote();
      answer.refused = false;
      answer.settle(sent, data);
      return "saved";
    }
    if (status === 0) return "offline";
    if (status === 403) return "elsewhere";
    if (status === 429 || status >= 500) return "failed";
    if (!renewed) return (await this.renewLogin()) ?? this.#save(answer, true);
    answer.refused = true;
    answer.note(`Not saved. ${data.error}`);
    return "refused";
  }

  /** @param {SavedAnswer} answer */
  #post(answer, keepalive = false) {
    const body = { text: answer.send(), version: answer.version, tab: this.#tab, sequence: ++this.#sequence, seconds: Math.floor(answer.seconds) };
    return requestJson(answer.url, { body, token: one(this.form, "[name=csrf_token]", HTMLInputElement).value, keepalive });
  }
}
