// Maths that is too wide for its place is broken into lines, then set a little smaller, and only then scrolls.

import { all } from "./dom.js";
import { inLines } from "./line-breaking.js";

const SCROLLERS = ".prose :is(p, ol, ul, table), math[display=block], .scrolls, .ask, .option-text, .reading-line, .written";
const MARGIN_EMS = 0.3;
const SMALLEST_SCALE = 0.75;

/** @type {WeakMap<Element, Node[]>} What each broken formula held before. */
const originals = new WeakMap();
/** @type {WeakMap<Element, number>} The room that each formula was last fitted to. */
let rooms = new WeakMap();
let waiting = false;

/** The width of the formula's line, which in a table is as much as the whole table may have. @param {Element} math */
function roomFor(math) {
  let box = math.parentElement ?? math;
  const growsToFit = () => box.matches("table") || /^(inline|table)/.test(getComputedStyle(box).display);
  while (box.parentElement && growsToFit()) box = box.parentElement;
  const { paddingLeft, paddingRight, fontSize } = getComputedStyle(box);
  return Math.floor(box.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight) - MARGIN_EMS * parseFloat(fontSize));
}

/** @param {Element} math */
function widthOf(math) {
  const boxes = [...math.children].map((child) => child.getBoundingClientRect());
  return Math.max(...boxes.map((box) => box.right)) - Math.min(...boxes.map((box) => box.left));
}

/** Each step reads or writes for all the formulas at once, since a read after a write lays the page out again. */
function fitFormulas() {
  const changed = all(document, "math:not(details:not([open]) > :not(summary) *)", MathMLElement)
    .map((math) => ({ math, room: roomFor(math) }))
    .filter(({ math, room }) => room > 0 && rooms.get(math) !== room);
  for (const { math, room } of changed) {
    rooms.set(math, room);
    const original = originals.get(math);
    if (original) math.replaceChildren(...original);
    originals.delete(math);
  }
  const wide = changed.filter(({ math, room }) => widthOf(math) > room).map((each) => ({ ...each, lines: inLines(each.math, each.room) }));
  for (const { math, lines } of wide) {
    originals.set(math, [...math.childNodes]);
    math.replaceChildren(lines);
  }
  const scales = wide.map(({ math, room }) => room / widthOf(math));
  wide.forEach(({ lines }, at) => {
    if (scales[at] < 1 && scales[at] >= SMALLEST_SCALE) lines.setAttribute("mathsize", `${Math.floor(100 * scales[at])}%`);
  });
}

/** The sides on which a box has more to show, for the stylesheet to mark. @param {Element} box */
function hiddenSides(box) {
  const sides = [box.scrollLeft > 1 && "left", box.scrollWidth - box.clientWidth - box.scrollLeft > 1 && "right"];
  return sides.filter(Boolean).join(" ");
}

/** A keyboard can scroll a box only if it takes the focus. @param {Element[]} boxes */
function markScrolling(boxes) {
  const found = boxes.map(hiddenSides);
  boxes.forEach((box, at) => {
    if (found[at]) {
      box.setAttribute("data-more", found[at]);
      box.setAttribute("tabindex", "0");
    } else if (box.hasAttribute("data-more")) {
      box.removeAttribute("data-more");
      box.removeAttribute("tabindex");
    }
  });
}

export function fitMaths() {
  waiting = false;
  fitFormulas();
  markScrolling([...document.querySelectorAll(SCROLLERS)]);
}

function fitSoon() {
  if (!waiting) requestAnimationFrame(fitMaths);
  waiting = true;
}

function refit() {
  rooms = new WeakMap();
  fitSoon();
}

document.fonts.ready.then(refit);
document.fonts.addEventListener("loadingdone", refit);
// The page changes size when the window does, when a fold opens, and when maths is added.
new ResizeObserver(fitSoon).observe(document.body);
document.addEventListener("toggle", fitSoon, true);
document.addEventListener("scroll", ({ target }) => target instanceof Element && target.matches(SCROLLERS) && markScrolling([target]), true);
