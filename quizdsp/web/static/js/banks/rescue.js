// @ts-nocheck
// A draft's text stays in the browser until the server has it. What an earlier page left is sent from here.

import { requestJson } from "../request.js";
import { withStorage } from "../storage.js";

const box = document.getElementById("rescued");
const PREFIX = `quizdsp:template:${box.dataset.owner}:`;

const read = (key) => withStorage((storage) => JSON.parse(storage.getItem(key)));

/** Says whether it could be kept. */
export const keep = (text) => withStorage((storage) => storage.setItem(PREFIX + text.tab, JSON.stringify(text)) ?? true);

/** The server ignores a repeat, so it does no harm if the page that wrote the text is sending it too. */
export async function send(text, keepalive = false) {
  const reply = await requestJson(box.dataset.save, { body: text, token: box.dataset.token, keepalive });
  const key = PREFIX + text.tab;
  if (reply.status === 200 && read(key)?.sequence === text.sequence) withStorage((storage) => storage.removeItem(key));
  return reply;
}

function announce({ url, title }) {
  const notice = Object.assign(document.createElement("p"), { className: "notice warning" });
  notice.append("Text that had not reached the server is now saved: ", Object.assign(document.createElement("a"), { href: url, textContent: title }));
  box.hidden = false;
  box.append(notice);
}

async function rescue() {
  const keys = withStorage((storage) => Object.keys(storage).filter((key) => key.startsWith(PREFIX))) ?? [];
  const saved = [];
  for (const text of keys.map(read).filter(Boolean)) {
    const { status, data } = await send(text);
    if (status !== 200) continue;
    announce(data);
    saved.push({ page: text.page, url: data.url });
  }
  return saved;
}

/** For each text, the page on which it was typed and the address of its draft. */
export const rescued = rescue();
