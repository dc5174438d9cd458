// Keeps the live page's list up to date, leaving its forms, the focus and the scrolling as they are.

import { all, one } from "./dom.js";
import { requestJson } from "./request.js";

const EVERY_MS = 5000;

const room = one(document, "[data-live]", HTMLElement);
const trouble = one(document, "[data-live-trouble]", HTMLElement);

/** @param {string} html */
function show(html) {
  const focusable = () => all(room, "a, .table-box", HTMLElement);
  const table = () => all(room, ".table-box", HTMLElement)[0];
  const focused = focusable().find((element) => element === document.activeElement);
  const scrolled = table()?.scrollLeft;
  room.innerHTML = html;
  table()?.scrollTo(scrolled ?? 0, 0);
  if (focused) focusable().find((element) => element.getAttribute("href") === focused.getAttribute("href"))?.focus({ preventScroll: true });
}

async function refresh() {
  if (!document.hidden) {
    const { status, data } = await requestJson(location.href);
    trouble.hidden = status === 200;
    if (status === 200) show(data.html);
  }
  setTimeout(refresh, EVERY_MS);
}

setTimeout(refresh, EVERY_MS);
