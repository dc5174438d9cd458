// @ts-nocheck
// Text that the server has not yet acknowledged, kept in the browser so that it outlives the page.

import { withStorage } from "./storage.js";

const PREFIX = "quizdsp:draft:";
const KEEP_MS = 14 * 24 * 3600 * 1000;

export const readDraft = (key) => withStorage((storage) => JSON.parse(storage.getItem(PREFIX + key)));

export const hasDrafts = (keyStart) =>
  withStorage((storage) => Object.keys(storage).some((name) => name.startsWith(PREFIX + keyStart)));

export function keepDraft(key, text, version) {
  withStorage((storage) => storage.setItem(PREFIX + key, JSON.stringify({ text, version, at: Date.now() })));
}

/** A draft with other text is another tab's, and stays. */
export function dropDraft(key, text) {
  if (readDraft(key)?.text === text) withStorage((storage) => storage.removeItem(PREFIX + key));
}

withStorage((storage) => {
  for (const name of Object.keys(storage).filter((name) => name.startsWith(PREFIX))) {
    if (Date.now() - readDraft(name.slice(PREFIX.length))?.at > KEEP_MS) storage.removeItem(name);
  }
});
