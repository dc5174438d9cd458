// A draft's text stays in the browser until the server has it. What an earlier page left is sent from here.

import { one } from "../dom.js";
import { requestJson } from "../request.js";
import { storedKeys, withStorage } from "../storage.js";

/** @typedef {{tab: string, sequence: string, page: string}} Text The editor's fields, and which save of which page this is. */

const box = one(document, "#rescued", HTMLElement);
const PREFIX = `quizdsp:template:${box.dataset.owner}:`;

/**
 * @param {string} key
 * @returns {Text | null}
 */
const read = (key) => withStorage((storage) => JSON.parse(storage.getItem(key) ?? "null"));

/**
 * Says whether it could be kept.
 * @param {Text} text
 */
export function keep(text) {
  const kept = withStorage((storage) => {
    storage.setItem(PREFIX + text.tab, JSON.stringify(text));
    return true;
  });
  return kept ?? false;
}

/**
 * The server ignores a repeat, so it does no harm if the page that wrote the text is sending it too.
 * @param {Text} text
 */
export async function send(text, keepalive = false) {
  const reply = await requestJson(box.dataset.save ?? "", { body: text, token: box.dataset.token, keepalive });
  const key = PREFIX + text.tab;
  if (reply.status === 200 && read(key)?.sequence === text.sequence) withStorage((storage) => storage.removeItem(key));
  return reply;
}

/** @param {{url: string, title: string}} draft */
function announce({ url, title }) {
  const notice = Object.assign(document.createElement("p"), { className: "notice warning" });
  notice.append("Text that had not reached the server is now saved: ", Object.assign(document.createElement("a"), { href: url, textContent: title }));
  box.hidden = false;
  box.append(notice);
}

async function rescue() {
  const saved = [];
  for (const text of storedKeys(PREFIX).flatMap((key) => read(key) ?? [])) {
    const { status, data } = await send(text);
    if (status !== 200) continue;
    announce(data);
    saved.push({ page: text.page, url: data.url });
  }
  return saved;
}

/** For each text, the page on which it was typed and the address of its draft. */
export const rescued = rescue();
