// Folded parts of a page, and solutions that unfold a step at a time. Without scripts, a solution is whole.

import { all } from "./dom.js";

/** @param {Element | null} element */
export function unfoldAround(element) {
  for (let fold = element?.closest("details"); fold; fold = fold.parentElement?.closest("details")) fold.open = true;
}

function unfoldTarget() {
  const target = document.querySelector(":target") ?? document.getElementById(location.hash.slice(1));
  if (!target?.closest("details:not([open])")) return;
  unfoldAround(target);
  target.scrollIntoView();
}

/** @param {string} label @param {string} style @param {() => void} act */
function button(label, style, act) {
  const made = Object.assign(document.createElement("button"), { type: "button", className: `button small ${style}`, textContent: label });
  made.addEventListener("click", act);
  return made;
}

/** A step is an item of a numbered list, or else a paragraph. What follows the last one comes with it. @param {HTMLElement} solution */
function stepThrough(solution) {
  const blocks = all(solution, ":scope > .prose > :not(ol), :scope > .prose > ol > li", HTMLElement);
  const items = blocks.filter((block) => block.matches("li"));
  const steps = items.length ? items : blocks;
  if (steps.length < 2) return;
  let shown = 1;
  const count = Object.assign(document.createElement("span"), { className: "help" });
  const controls = Object.assign(document.createElement("div"), { className: "row screen-only" });

  function draw() {
    const end = shown < steps.length ? blocks.indexOf(steps[shown]) : blocks.length;
    blocks.forEach((block, at) => block.classList.toggle("later-step", at >= end));
    count.textContent = `Step ${shown} of ${steps.length}`;
    if (shown === steps.length) controls.remove();
  }

  /** @param {number} last */
  function showUpTo(last) {
    const next = steps[shown];
    shown = last;
    draw();
    next.tabIndex = -1;
    next.focus();
  }

  controls.append(button("Next step", "", () => showUpTo(shown + 1)), button("All steps", "quiet", () => showUpTo(steps.length)), count);
  solution.append(controls);
  draw();
}

for (const solution of all(document, "details.solution, .solution[id]", HTMLElement)) {
  if (solution.matches("details") || location.hash === `#${solution.id}`) stepThrough(solution);
}

if (matchMedia("(max-width: 36rem)").matches) {
  for (const fold of all(document, "[data-folds-on-phones]", HTMLDetailsElement)) fold.open = false;
}

unfoldTarget();
addEventListener("hashchange", unfoldTarget);

// Paper cannot be unfolded.
addEventListener("beforeprint", () => {
  const closed = all(document, "details:is(.fold, .solution, .misprint):not([open])", HTMLDetailsElement);
  for (const fold of closed) fold.open = true;
  addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)), { once: true });
});
