// Syntax colouring of a template, a line at a time: TOML, and the formulas and maths inside its strings.

const OUTSIDE = /(?<comment>#.*)|^\s*(?<table>\[\[?[\w. -]+\]\]?)(?=\s*(?:#|$))|(?<key>[\w-]+)(?=\s*=)|(?<quote>'''|"""|'|")|(?<number>\b(?:\d[\d._e]*|true|false)\b)/g;
const INSIDE = /(?<formula>@\{(?:"[^"]*"|[^}])*\}?|^\s*@(?:for|if|elif|else|end)\b.*)|(?<maths>\$\$?|\\[A-Za-z]+)|(?<picture>!\[.*?\]\(.*?\))/g;

/** @typedef {[text: string, kind: string]} Token */

/**
 * The next match from `at`, with the name of its group.
 * @param {RegExp} pattern
 * @param {string} text
 * @param {number} at
 */
function find(pattern, text, at) {
  pattern.lastIndex = at;
  const found = pattern.exec(text);
  const kind = Object.entries(found?.groups ?? {}).find(([, value]) => value !== undefined)?.[0];
  return found && kind ? { start: found.index, end: pattern.lastIndex, kind } : null;
}

/**
 * Where the string that `quote` opened closes, or -1. Only double quotes have escapes.
 * @param {string} line
 * @param {number} at
 * @param {string} quote
 */
function closing(line, at, quote) {
  for (let index = at; index < line.length; index += 1) {
    if (line.startsWith(quote, index)) return index;
    if (line[index] === "\\" && quote[0] === '"') index += 1;
  }
  return -1;
}

/** @param {string} text */
function stringTokens(text) {
  /** @type {Token[]} */
  const tokens = [];
  let at = 0;
  for (let found; (found = find(INSIDE, text, at)); at = found.end) {
    tokens.push([text.slice(at, found.start), "string"], [text.slice(found.start, found.end), found.kind]);
  }
  return tokens.concat([[text.slice(at), "string"]]);
}

/**
 * A line's tokens, and the quotes that are still open after it.
 * @param {string} line
 * @param {string} quote The quotes that are open before it.
 */
export function tokenise(line, quote) {
  /** @type {Token[]} */
  const tokens = [];
  let at = 0;
  while (at < line.length) {
    if (quote) {
      const end = closing(line, at, quote);
      tokens.push(...stringTokens(line.slice(at, end < 0 ? undefined : end)));
      if (end < 0) break;
      tokens.push([quote, "quote"]);
      [at, quote] = [end + quote.length, ""];
    } else {
      const { start, end, kind } = find(OUTSIDE, line, at) ?? { start: line.length, end: line.length, kind: "" };
      tokens.push([line.slice(at, start), ""], [line.slice(start, end), kind]);
      [at, quote] = [end, kind === "quote" ? line.slice(start, end) : ""];
    }
  }
  return { tokens: tokens.filter(([text]) => text), open: quote.length === 3 ? quote : "" };
}
