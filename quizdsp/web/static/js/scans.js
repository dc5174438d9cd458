// Sends scans in pieces, since a class's papers are far larger than one request may be.

import { one } from "./dom.js";
import { requestJson } from "./request.js";

const TRIES = 4;
const PAUSE_MS = 2000;

const form = one(document, "[data-pieces]", HTMLFormElement);
const chooser = one(form, '[type="file"]', HTMLInputElement);
const button = one(form, "button", HTMLButtonElement);
const token = one(form, '[name="csrf_token"]', HTMLInputElement).value;
const pieceBytes = Number(form.dataset.pieceBytes);
/**
 * The ids of the pieces that have arrived, so that pressing the button again carries on.
 * @type {WeakMap<File, number[]>}
 */
const arrived = new WeakMap();

/** @param {string} message */
function say(message, trouble = false) {
  Object.assign(one(form, '[role="status"]', HTMLElement), { textContent: message, className: trouble ? "field-error" : "help" });
}

/**
 * Send the piece that begins at `start`, and give its id.
 * @param {File} file
 * @param {number} start
 * @returns {Promise<number>}
 */
async function sendPiece(file, start) {
  const body = new FormData();
  body.set("piece", file.slice(start, start + pieceBytes));
  if (!start) body.set("size", String(file.size));
  for (let tries = 1; ; tries++) {
    const { status, data } = await requestJson(form.dataset.pieces ?? "", { body, token });
    if (status === 200) return data.id;
    if ((status >= 400 && status < 500) || tries === TRIES) {
      throw new Error(`${file.name}: ${data.error ?? "There is no connection. Press Upload to carry on."}`);
    }
    await new Promise((resolve) => setTimeout(resolve, tries * PAUSE_MS));
  }
}

/** @param {File[]} files */
async function sendAll(files) {
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const [mostFiles, mostBytes] = [Number(form.dataset.mostFiles), Number(form.dataset.mostBytes)];
  if (files.length > mostFiles || total > mostBytes) throw new Error(`Send at most ${mostFiles} files and ${mostBytes / 1e9} GB at a time.`);
  let before = 0;
  for (const file of files) {
    const ids = arrived.get(file) ?? [];
    arrived.set(file, ids);
    while (!ids.length || ids.length * pieceBytes < file.size) {
      say(`${Math.floor((100 * (before + ids.length * pieceBytes)) / (total || 1))}% sent. Keep this page open.`);
      ids.push(await sendPiece(file, ids.length * pieceBytes));
    }
    before += file.size;
  }
  return files.map((file) => [file.name, file.size, arrived.get(file)]);
}

/** @param {BeforeUnloadEvent} event */
const hold = (event) => event.preventDefault();

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  button.disabled = true;
  addEventListener("beforeunload", hold);
  try {
    const sent = JSON.stringify(await sendAll([...(chooser.files ?? [])]));
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "sent", value: sent }));
    chooser.disabled = true;
  } catch (error) {
    button.disabled = false;
    return say(error instanceof Error ? error.message : String(error), true);
  } finally {
    removeEventListener("beforeunload", hold);
  }
  form.submit();
});
