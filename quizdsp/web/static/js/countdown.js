// The time left in an attempt. The server owns the clock: this only shows it.
// Every save's reply brings the server's word, and a page that has saved nothing for a while asks for it.

import { one } from "./dom.js";
import { requestJson } from "./request.js";

/** @typedef {{is_open: boolean, seconds_left: number | null, announced?: number}} Pulse */

const ASK_EVERY_MS = 8000;
const ASK_WHEN_HIDDEN_MS = 60000;
const ASK_WHEN_OVER_MS = 4000;
const ASK_WHEN_ENDED_MS = 20000;
const MAY_REOPEN_FOR_MS = 3600000;
// A slow reply moves the clock by less than this.
const LONGEST_DELAY_SECONDS = 30;
/** @type {Record<number, string>} */
const WARNINGS = { 300: "Five minutes left.", 60: "One minute left." };

/** @param {number} seconds */
function format(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const pad = (/** @type {number} */ number) => String(number).padStart(2, "0");
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  return hours ? `${hours}:${pad(minutes)}:${pad(seconds % 60)}` : `${minutes}:${pad(seconds % 60)}`;
}

/**
 * @param {HTMLElement} element
 * @param {{onTick: (secondsLeft: number) => void, onClosed: () => void, onAnnounced: (count: number) => void}} listeners `onClosed`: the server has ended the attempt.
 * @returns {(pulse: Pulse) => void} To be given what other replies say of the attempt.
 */
export function startCountdown(element, { onTick, onClosed, onAnnounced }) {
  /** @type {Pulse} */
  let latest = { is_open: true, seconds_left: Number(element.dataset.secondsLeft ?? Infinity) };
  let heardAt = Date.now();
  let askedAt = heardAt - Math.random() * (ASK_EVERY_MS / 2);
  let shown = NaN;

  const secondsLeft = () => (latest.seconds_left ?? Infinity) - (Date.now() - heardAt) / 1000;

  /** @param {Pulse} pulse */
  function hear(pulse) {
    if (!pulse.is_open) return onClosed();
    onAnnounced(pulse.announced ?? 0);
    const moved = Math.abs((pulse.seconds_left ?? Infinity) - secondsLeft()) > LONGEST_DELAY_SECONDS;
    if (moved && (pulse.seconds_left || secondsLeft() > 0)) one(element, "[role=status]", HTMLElement).textContent = "Deadline changed";
    latest = pulse;
    heardAt = askedAt = Date.now();
  }

  async function ask() {
    askedAt = Date.now();
    const { status, data } = await requestJson(element.dataset.clock ?? "");
    if (status === 200) hear(data);
  }

  function tick() {
    const left = Math.max(0, Math.ceil(secondsLeft()));
    const pause = !left ? ASK_WHEN_OVER_MS : document.hidden ? ASK_WHEN_HIDDEN_MS : ASK_EVERY_MS;
    // The absolute value also notices a computer's clock being put back.
    if (Math.abs(Date.now() - askedAt) > pause) ask();
    if (left === shown) return;
    shown = left;
    element.hidden = left === Infinity;
    one(element, "[role=timer]", HTMLElement).textContent = element.hidden ? "" : left ? `${format(left)} left` : "Time is up";
    element.classList.toggle("running-out", left <= 300);
    if (left in WARNINGS) one(element, "[aria-live]", HTMLElement).textContent = WARNINGS[left];
    onTick(left);
  }

  document.addEventListener("visibilitychange", () => document.hidden || ask());
  addEventListener("online", ask);
  setInterval(tick, 250);
  tick();
  return hear;
}

/** Show a notice if an attempt that ran out is given time back, since its clock then runs. @param {HTMLElement} notice */
export function watchForReopening(notice) {
  const until = Date.now() + MAY_REOPEN_FOR_MS;
  async function ask() {
    if (document.hidden || !notice.hidden || Date.now() > until) return;
    const { status, data } = await requestJson(notice.dataset.reopened ?? "");
    if (status === 200 && data.is_open) notice.hidden = false;
  }
  document.addEventListener("visibilitychange", ask);
  // A class runs out together, and must not ask together.
  setInterval(ask, ASK_WHEN_ENDED_MS * (0.5 + Math.random()));
}
