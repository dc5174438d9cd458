// Shows announcements and corrections on an open paper. It never touches an answer box, or the focus.

import { all, one } from "./dom.js";
import { requestJson } from "./request.js";

/** @param {HTMLElement} board */
const noticesOn = (board) => all(board, "[data-announcement]", HTMLElement);

/**
 * Strike out the words and put the new ones beside them, if the question has them exactly once.
 * @param {HTMLElement} question
 * @param {string} words
 * @param {Element} wording
 */
function reword(question, words, wording) {
  const escaped = words.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll(" ", "\\s+");
  const pattern = new RegExp(`(?<![\\p{L}\\p{N}])${escaped}(?![\\p{L}\\p{N}])`, "gu");
  const walker = document.createTreeWalker(question, NodeFilter.SHOW_TEXT);
  const found = [];
  for (let node = walker.nextNode(); node instanceof Text; node = walker.nextNode()) {
    const parent = node.parentElement;
    if (!parent?.closest(".prose, label, legend") || parent.closest("math, svg, textarea, .notice, del.reworded")) continue;
    for (const match of node.data.matchAll(pattern)) found.push({ node, match });
  }
  if (found.length !== 1) return;
  const [{ node, match }] = found;
  const range = new Range();
  range.setStart(node, match.index);
  range.setEnd(node, match.index + match[0].length);
  const [old, fresh] = ["del", "ins"].map((tag) => Object.assign(document.createElement(tag), { className: "reworded" }));
  range.surroundContents(old);
  fresh.append(wording.cloneNode(true));
  old.after(fresh);
}

/** Repeat each correction in its question, in place of those shown there so far. @param {HTMLElement} board */
function correctQuestions(board) {
  for (const added of all(document, ".question [data-announcement], ins.reworded", HTMLElement)) added.remove();
  for (const old of all(document, "del.reworded", HTMLElement)) {
    const parent = old.parentNode;
    old.replaceWith(...old.childNodes);
    parent?.normalize();
  }
  for (const notice of noticesOn(board)) {
    const { numbers = "", replaces } = notice.dataset;
    for (const number of numbers.split(" ")) {
      const question = document.getElementById(`question-${number}`);
      if (!question) continue;
      if (replaces) reword(question, replaces, one(notice, "[data-wording]", HTMLElement));
      question.firstElementChild?.after(notice.cloneNode(true));
    }
  }
}

/**
 * @param {HTMLElement} board
 * @returns {(announced: number) => Promise<void>} To be given the count that each of the server's replies has.
 */
export function followAnnouncements(board) {
  // The review page has no bar, and shows them only at its top.
  const [news] = all(document, "[data-news]", HTMLElement);
  const unread = news ? one(news, "[role=alert]", HTMLElement) : document.createElement("div");
  let shown = Number(board.dataset.announced);
  let asking = false;

  correctQuestions(board);
  news?.querySelector("button")?.addEventListener("click", () => {
    unread.replaceChildren();
    news.hidden = true;
  });

  return async (announced) => {
    if (announced <= shown || asking) return;
    asking = true;
    const { status, data } = await requestJson(board.dataset.announcements ?? "");
    asking = false;
    if (status !== 200) return; // The next reply has the count again.
    const idsOn = (/** @type {HTMLElement} */ list) => noticesOn(list).map((notice) => notice.dataset.announcement);
    const [known, stillUnread] = [idsOn(board), idsOn(unread)];
    shown = data.announced;
    board.innerHTML = data.html;
    board.hidden = !board.childElementCount;
    correctQuestions(board);
    const fresh = noticesOn(board).filter(({ dataset }) => !known.includes(dataset.announcement) || stillUnread.includes(dataset.announcement));
    if (news) news.hidden = !fresh.length;
    unread.replaceChildren(...fresh.map((notice) => notice.cloneNode(true)));
  };
}
