// The editor's form, which its scripts share.

import { one } from "../dom.js";

export const form = one(document, "#editor", HTMLFormElement);
export const source = one(form, "#source", HTMLTextAreaElement);

/** @param {string} name */
export const field = (name) => one(form, `input[name="${name}"]`, HTMLInputElement);

/**
 * The source, and the values of these fields.
 * @param {string[]} names
 * @returns {Record<string, string>}
 */
export const sourceWith = (...names) => ({ source: source.value, ...Object.fromEntries(names.map((name) => [name, field(name).value])) });
