// The bar of an attempt: whether the answers are saved, and which questions have one.

import { all, one } from "./dom.js";

const HELD = "That button works once everything is saved.";
const KEPT = "Your answers are kept in this browser, and will be sent";
/** @type {Record<import("./autosave.js").State | "unsent" | "notHandedIn", string[]>} A tone, a label and what is wrong. */
const STATES = {
  saving: ["neutral", "Saving…"],
  saved: ["success", "Saved"],
  offline: ["error", "Not saved", `There is no connection. Keep working. ${KEPT} as soon as it is back.`],
  failed: ["error", "Not saved", "The server could not store your answer. Keep working: it is kept in this browser, and will be sent again."],
  refused: ["error", "Not saved", "One answer was refused; the reason is shown under its box."],
  conflict: ["error", "Not saved", "One answer was also changed in another tab or device. Choose which to keep."],
  loggedOut: ["error", "Not saved", `Your login has expired. ${KEPT} once you are back.`],
  elsewhere: ["error", "Not saved", `This network is not one that your instructor allows. ${KEPT} once you are back on one.`],
  closed: ["error", "Not saved", "This has been submitted or has run out of time. Reload the page to see where it stands."],
  unsent: ["success", "Saved", "There is no connection to the server. Your answers are saved. Press the button again once it is back."],
  notHandedIn: ["error", "Not handed in", "The server could not be reached to hand this in. Your answers are saved, and are handed in for you if time ends. Press the button again once you are connected."],
};

/** Show a state, and say whether it is trouble. @param {HTMLFormElement} form @param {keyof STATES} state */
export function showState(form, state) {
  const [tone, label, trouble = ""] = STATES[state];
  Object.assign(one(form, ".save-state", HTMLElement), { className: `save-state badge ${tone}`, textContent: label });
  const notice = one(form, ".save-trouble", HTMLElement);
  const words = one(notice, "span", HTMLElement);
  if (words.textContent !== trouble && words.textContent !== `${HELD} ${trouble}`) words.textContent = trouble;
  one(notice, "a", HTMLElement).hidden = state !== "loggedOut";
  notice.hidden = !trouble;
  return Boolean(trouble);
}

/** Answer a button that has to wait until the trouble is over. @param {HTMLFormElement} form */
export function pointAtTrouble(form) {
  const notice = one(form, ".save-trouble", HTMLElement);
  const words = one(notice, "span", HTMLElement);
  if (!words.textContent?.startsWith(HELD)) words.textContent = `${HELD} ${words.textContent}`;
  notice.scrollIntoView({ block: "nearest" });
}

/** @param {HTMLFormElement} form @param {import("./saved-answer.js").SavedAnswer[]} answers */
export function markSteps(form, answers) {
  for (const step of all(form, ".steps [data-follows]", HTMLAnchorElement)) {
    const own = answers.filter((answer) => answer.part.closest(step.hash));
    const unreadable = own.some((answer) => answer.part.dataset.unreadable);
    const answered = own.every((answer) => answer.text.trim());
    step.className = unreadable ? "warning" : answered ? "answered" : "";
    step.ariaLabel = `Question ${step.textContent}, ${unreadable ? "cannot be read" : answered ? "answered" : "not answered"}`;
  }
}
