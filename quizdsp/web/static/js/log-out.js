// Logging out leaves nothing in the browser for the next person. What can still be saved is saved first.

import { draftKeys, dropDraft, grewFrom, readDraft } from "./drafts.js";
import { one } from "./dom.js";
import { requestJson } from "./request.js";
import { storedKeys, withStorage } from "./storage.js";

const QUESTION = "Some of what was typed in this browser never reached the server. Logging out deletes it. Log out?";
const everythingKept = () => storedKeys("quizdsp:");

/** @param {string} key @param {string} token */
async function save(key, token) {
  const draft = readDraft(key);
  if (!draft?.url) return;
  const { url, text } = draft;
  /** @param {number} version */
  const send = async (version) => (await requestJson(url, { body: { text, version, tab: "", sequence: 0, seconds: 0 }, token })).data;
  let reply = await send(draft.version);
  if (reply.status === "stale" && grewFrom(draft, reply.text)) reply = await send(reply.version);
  if (reply.status === "saved") dropDraft(key, text);
}

const form = one(document, "form:has([data-log-out])", HTMLFormElement);
form.addEventListener("submit", async (event) => {
  if (!everythingKept().length) return;
  event.preventDefault();
  const token = one(form, "[name=csrf_token]", HTMLInputElement).value;
  await Promise.all(draftKeys().map((key) => save(key, token)));
  if (everythingKept().length && !confirm(QUESTION)) return;
  for (const name of everythingKept()) withStorage((storage) => storage.removeItem(name));
  form.submit();
});
