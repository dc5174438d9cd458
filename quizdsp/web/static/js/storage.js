/**
 * Storage can be full or switched off; saving to the server must go on regardless.
 * @template T
 * @param {(storage: Storage) => T} use
 */
export function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

/** @param {string} start */
export const storedKeys = (start) => withStorage((storage) => Object.keys(storage).filter((key) => key.startsWith(start))) ?? [];
