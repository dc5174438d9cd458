// The marking screen's keys and its running total.

import { all, one } from "./dom.js";

// If the page is still here by then, its request was stopped, and the keys must work again.
const LEAVING_MS = 10000;

const form = one(document, "#mark", HTMLFormElement);
const points = one(form, '[name="points"]', HTMLInputElement);
const ticks = all(form, '[name="ticked"]', HTMLInputElement);

function showTotal() {
  const sum = ticks.reduce((total, tick) => total + (tick.checked ? Number(tick.dataset.worth) : 0), 0);
  for (const line of all(form, "[data-total]", HTMLElement)) {
    const total = Math.min(Math.max(sum, 0), Number(line.dataset.total));
    line.textContent = points.value ? "" : `By the rubric: ${Number(total.toFixed(2))}`;
  }
}

/**
 * The key as `aria-keyshortcuts` names it, unless it belongs to whatever has the focus.
 * @param {KeyboardEvent} event
 */
function shortcutOf({ key, code, target, ctrlKey, metaKey, altKey }) {
  if (!(target instanceof HTMLElement) || altKey) return null;
  if (ctrlKey || metaKey) return key === "Enter" && form.contains(target) ? key : null;
  if (target.matches('textarea, input:not([type="checkbox"], [type="radio"], [readonly])')) return null;
  if (target.closest("details form") || (key === "Enter" && target.matches("a, button, summary"))) return null;
  // On some layouts the digits need Shift, and the bare keys give other characters.
  return /^Digit(\d)$/.exec(code)?.[1] ?? (key.length === 1 ? key.toLowerCase() : key);
}

// A key meant for the next student must not change this one's mark while that page is on its way.
let leftAt = -Infinity;
addEventListener("submit", (event) => {
  if (!event.defaultPrevented) leftAt = performance.now();
});
addEventListener("pageshow", () => (leftAt = -Infinity));

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && event.target instanceof HTMLElement) return event.target.blur();
  const key = shortcutOf(event);
  const control = all(document, "[aria-keyshortcuts]", HTMLElement).find((each) => each.getAttribute("aria-keyshortcuts") === key);
  if (!control) return;
  event.preventDefault();
  // A key that is held down must not mark one student after another.
  if (event.repeat || performance.now() - leftAt < LEAVING_MS) return;
  if (control.matches('textarea, [type="text"]')) control.focus();
  else control.click();
});

// The points come from the rubric or from the box, whichever was touched last.
form.addEventListener("input", ({ target }) => {
  if (target === points) for (const tick of ticks) tick.checked = false;
  else if (ticks.some((tick) => tick === target)) points.value = "";
  showTotal();
});
points.addEventListener("focus", () => points.select());

for (const pictures of all(document, "[data-enlarge]:has(img)", HTMLElement)) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "button quiet small", ariaKeyShortcuts: "z" });
  button.append("Larger or smaller ", Object.assign(document.createElement("kbd"), { textContent: "Z", ariaHidden: "true" }));
  button.addEventListener("click", () => pictures.classList.toggle("enlarged"));
  pictures.append(button);
}

showTotal();
