// @ts-nocheck
// Line numbers beside the source, the lines at fault, and going to a line.

const source = document.getElementById("source");
const lines = document.querySelector(".source-lines");

function number() {
  const texts = source.value.split("\n");
  while (lines.children.length > texts.length) lines.lastChild.remove();
  const rows = [...lines.children];
  texts.forEach((text, index) => {
    const row = rows[index] ?? lines.appendChild(document.createElement("div"));
    const copy = row.firstChild ?? row.appendChild(document.createElement("span"));
    if (copy.textContent !== text) copy.textContent = text;
  });
  source.scrollTop = 0;
}

export function markFaults(root) {
  for (const row of lines.querySelectorAll(".at-fault")) row.className = "";
  for (const { dataset } of root.querySelectorAll("[data-fault]")) lines.children[dataset.fault - 1]?.classList.add("at-fault");
}

function select(line) {
  const texts = source.value.split("\n");
  const start = texts.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
  source.focus({ preventScroll: true });
  source.setSelectionRange(start, start + (texts[line - 1]?.length ?? 0));
  lines.children[line - 1]?.scrollIntoView({ block: "center" });
}

document.addEventListener("click", (event) => {
  if (!event.target.dataset.line) return;
  event.preventDefault();
  select(Number(event.target.dataset.line));
});

source.addEventListener("input", number);
source.parentElement.classList.add("numbered");
number();
markFaults(document);
