// The coloured, numbered copy of the source that shows through its box; the lines at fault; going to a line.

import { all, one } from "../dom.js";
import { tokenise } from "./colours.js";
import { source } from "./form.js";

const lines = one(document, ".source-lines", HTMLElement);
/** @type {{text: string, before: string, after: string}[]} Each row's text, and the quotes open around it. */
const drawn = [];

function draw() {
  const texts = source.value.split("\n");
  while (lines.children.length > texts.length) lines.lastChild?.remove();
  drawn.splice(texts.length);
  const rows = [...lines.children];
  texts.forEach((text, index) => {
    const before = drawn[index - 1]?.after ?? "";
    if (drawn[index]?.text === text && drawn[index].before === before) return;
    const { tokens, open } = tokenise(text, before);
    const row = rows[index] ?? lines.appendChild(document.createElement("div"));
    row.replaceChildren(...tokens.map(([textContent, kind]) => Object.assign(document.createElement("span"), { textContent, className: kind && `is-${kind}` })));
    drawn[index] = { text, before, after: open };
  });
  source.scrollTop = 0;
}

/** @param {ParentNode} root */
export function markFaults(root) {
  for (const row of lines.querySelectorAll(".at-fault")) row.className = "";
  for (const { dataset } of all(root, "[data-fault]", HTMLElement)) lines.children[Number(dataset.fault) - 1]?.classList.add("at-fault");
}

/** @param {number} line */
function select(line) {
  const texts = source.value.split("\n");
  const start = texts.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
  source.focus({ preventScroll: true });
  source.setSelectionRange(start, start + (texts[line - 1]?.length ?? 0));
  lines.children[line - 1]?.scrollIntoView({ block: "center" });
}

document.addEventListener("click", (event) => {
  if (!(event.target instanceof HTMLElement && event.target.dataset.line)) return;
  event.preventDefault();
  select(Number(event.target.dataset.line));
});

source.addEventListener("input", draw);
source.parentElement?.classList.add("numbered");
draw();
markFaults(document);
