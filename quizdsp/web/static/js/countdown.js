// @ts-nocheck
// The time left in an attempt. The server owns the clock: this only shows it, and asks again now and then.

import { requestJson } from "./request.js";

const ASK_EVERY_MS = 60000;
const ASK_WHEN_OVER_MS = 4000;
const WARNINGS = { 300: "Five minutes left.", 60: "One minute left." };

function format(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const pad = (number) => String(number).padStart(2, "0");
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  return hours ? `${hours}:${pad(minutes)}:${pad(seconds % 60)}` : `${minutes}:${pad(seconds % 60)}`;
}

/** `onTick` is told the seconds left, and `onClosed` that the server has ended the attempt. */
export function startCountdown(element, { onTick = () => {}, onClosed }) {
  let endsAt = Date.now() + 1000 * Number(element.dataset.secondsLeft);
  let askedAt = Date.now() - Math.random() * (ASK_EVERY_MS / 2);
  let shown = null;

  async function ask() {
    askedAt = Date.now();
    const { status, data } = await requestJson(element.dataset.clock);
    if (status !== 200) return;
    if (!data.is_open) return onClosed();
    endsAt = data.seconds_left === null ? Infinity : Date.now() + 1000 * data.seconds_left;
  }

  function tick() {
    const left = Math.max(0, Math.ceil((endsAt - Date.now()) / 1000));
    // The absolute value also notices a computer's clock being put back.
    if (Math.abs(Date.now() - askedAt) > (left ? ASK_EVERY_MS : ASK_WHEN_OVER_MS)) ask();
    if (left === shown) return;
    shown = left;
    element.hidden = left === Infinity;
    element.querySelector("[role=timer]").textContent = left ? `${format(left)} left` : "Time is up";
    element.classList.toggle("running-out", left <= 300);
    if (left in WARNINGS) element.querySelector("[aria-live]").textContent = WARNINGS[left];
    onTick(left);
  }

  document.addEventListener("visibilitychange", () => document.hidden || ask());
  addEventListener("online", ask);
  setInterval(tick, 250);
  tick();
}
