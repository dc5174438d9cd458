// Text that the server has not yet acknowledged, kept in the browser so that it outlives the page.

import { storedKeys, withStorage } from "./storage.js";

const PREFIX = "quizdsp:draft:";
const KEEP_MS = 14 * 24 * 3600 * 1000;

/**
 * @typedef {object} Draft
 * @property {string} text
 * @property {number} version The server's version, on top of which it was typed.
 * @property {number[]} [sent] Fingerprints of the saves that got no reply. Any of them may have arrived.
 * @property {string} [url] Where to save it.
 * @property {number} [at]
 */

/** @type {(key: string) => Draft | null} */
export const readDraft = (key) => withStorage((storage) => JSON.parse(storage.getItem(PREFIX + key) ?? "null"));

/** The keys of the drafts, or of those that begin in a certain way. */
export const draftKeys = (start = "") => storedKeys(PREFIX + start).map((name) => name.slice(PREFIX.length));

/** @param {string} key @param {Draft} draft */
export function keepDraft(key, draft) {
  withStorage((storage) => storage.setItem(PREFIX + key, JSON.stringify({ ...draft, at: Date.now() })));
}

/** A draft with other text is another tab's, and stays. @param {string} key @param {string} text */
export function dropDraft(key, text) {
  if (readDraft(key)?.text === text) withStorage((storage) => storage.removeItem(PREFIX + key));
}

/** FNV-1a, so that an hour offline does not fill the storage with copies of a long answer. @param {string} text */
export function fingerprint(text) {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

/** Whether the server's text is only an earlier state of this draft. @param {Pick<Draft, "sent">} draft @param {string} text */
export const grewFrom = (draft, text) => draft.sent?.includes(fingerprint(text)) ?? false;

for (const key of draftKeys()) {
  const draft = readDraft(key);
  if (draft?.at && Date.now() - draft.at > KEEP_MS) dropDraft(key, draft.text);
}
