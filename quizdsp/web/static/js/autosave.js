// @ts-nocheck
// Sends answers to the server one request at a time, and keeps trying until each is acknowledged.

import { requestJson } from "./request.js";

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 8000;

export class Autosave {
  #tab = crypto.getRandomValues(new Uint32Array(2)).join("-");
  #sequence = 0;
  #retryMs = FIRST_RETRY_MS;
  #running = null;
  #timer = null;

  /** `report` is told each state: saving, saved, offline, failed, refused, loggedOut or closed. */
  constructor(form, answers, report) {
    Object.assign(this, { form, answers, report });
  }

  get pending() {
    return this.answers.some((answer) => answer.pending);
  }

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

  #scheduleRetry(state) {
    if (["saved", "refused", "closed"].includes(state)) {
      this.#retryMs = FIRST_RETRY_MS;
    } else {
      // Spread out, so that a whole class does not come back at the same instant.
      this.saveIn(this.#retryMs * (0.5 + Math.random()));
      this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
    }
  }

  async #saveAll() {
    const passedOver = new Map();
    const next = () => this.answers.find((answer) => answer.pending && !passedOver.has(answer));
    for (let answer = next(); answer; answer = next()) {
      const state = await this.#save(answer);
      if (["offline", "loggedOut"].includes(state)) return state;
      // Trouble with one answer must not hold up the others.
      if (state !== "saved") passedOver.set(answer, state);
    }
    return ["failed", "refused", "closed"].find((state) => [...passedOver.values()].includes(state)) ?? "saved";
  }

  async #save(answer, renewed = false) {
    const sent = answer.text;
    const { status, data } = await this.#post(answer);
    if (status === 200) {
      if (data.status === "closed") return "closed";
      answer.seconds %= 1;
      if (answer.refused) answer.clearNote();
      answer.refused = false;
      answer.settle(sent, data);
      return "saved";
    }
    if (status === 0) return "offline";
    if (status === 429 || status >= 500) return "failed";
    if (!renewed) return (await this.renewLogin()) ?? this.#save(answer, true);
    answer.refused = true;
    answer.note(`Not saved. ${data.error}`);
    return "refused";
  }

  #post(answer, keepalive = false) {
    const body = { text: answer.text, version: answer.version, tab: this.#tab, sequence: ++this.#sequence, seconds: Math.floor(answer.seconds) };
    return requestJson(answer.url, { body, token: this.form.elements.csrf_token.value, keepalive });
  }

  /** Pick up a login made in another tab. Resolves to what is still wrong, if anything. */
  async renewLogin() {
    const { status, data } = await requestJson(this.form.dataset.session);
    if (status !== 200) return status ? "failed" : "offline";
    if (String(data.user) !== this.form.dataset.user) return "loggedOut";
    for (const field of document.getElementsByName("csrf_token")) field.value = data.csrf_token;
    return null;
  }
}
