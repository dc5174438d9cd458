// Plays a synthesised signal before and after a student's filter.
// It is filtered here, in full, so that its level is known before any of it is heard.

import { all } from "./dom.js";

/** @typedef {{ b: number[], a: number[] }} Section */
/** @typedef {{ rate: number, tones: number[], sections: Section[] }} Sound Tones are in rad/sample. */

const SECONDS = 2;
const FADE_SECONDS = 0.05;
const INPUT_PEAK = 0.1;
const LOUDEST_PEAK = 0.2;
const NOISE = 0.3;

/** @type {AudioContext | undefined} */
let context;
/** @type {AudioBufferSourceNode | undefined} */
let playing;

/** @param {Float64Array} samples */
function peakOf(samples) {
  return samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
}

/** @param {Sound} sound */
function synthesised({ rate, tones }) {
  const samples = Float64Array.from({ length: SECONDS * rate }, (_, n) =>
    tones.reduce((sum, w) => sum + Math.sin(w * n), NOISE * (2 * Math.random() - 1)),
  );
  const scale = INPUT_PEAK / peakOf(samples);
  return samples.map((sample) => scale * sample);
}

/**
 * @param {Float64Array} x
 * @param {Section} section
 */
function filtered(x, { b, a }) {
  const y = new Float64Array(x.length);
  for (let n = 0; n < x.length; n++) {
    let sum = 0;
    for (let k = 0; k < b.length && k <= n; k++) sum += b[k] * x[n - k];
    for (let k = 1; k < a.length && k <= n; k++) sum -= a[k] * y[n - k];
    y[n] = sum;
  }
  return y;
}

/**
 * Faded at both ends, and turned down if it is loud. It is never turned up, and is silent if it overflowed.
 * @param {Float64Array} samples
 * @param {number} rate
 */
function madeSafe(samples, rate) {
  const peak = peakOf(samples);
  if (!Number.isFinite(peak)) return new Float32Array(samples.length);
  const scale = Math.min(1, LOUDEST_PEAK / peak);
  const fade = (/** @type {number} */ n) => Math.min(1, Math.min(n, samples.length - 1 - n) / (FADE_SECONDS * rate));
  return Float32Array.from(samples, (sample, n) => scale * fade(n) * sample);
}

/**
 * @param {HTMLElement} button
 * @param {Sound} sound
 */
function play(button, sound) {
  const input = synthesised(sound);
  const samples = button.dataset.listen === "after" ? sound.sections.reduce(filtered, input) : input;
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: sound.rate });
  buffer.copyToChannel(madeSafe(samples, sound.rate), 0);
  context ??= new AudioContext();
  playing = new AudioBufferSourceNode(context, { buffer });
  playing.addEventListener("ended", () => (button.ariaPressed = "false"));
  playing.connect(context.destination);
  playing.start();
  button.ariaPressed = "true";
}

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLElement && target.dataset.listen)) return;
  playing?.stop();
  if (target.ariaPressed !== "true") play(target, JSON.parse(target.parentElement?.dataset.sound ?? ""));
});

if ("AudioContext" in window) {
  for (const group of all(document, "[data-sound]", HTMLElement)) group.hidden = false;
}
