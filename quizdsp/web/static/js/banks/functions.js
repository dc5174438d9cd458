// @ts-nocheck
// Narrowing the function list as one types.

const list = document.querySelector("[data-functions]");
const box = list.querySelector("input");

function narrow() {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const group of list.querySelectorAll("details")) {
    const entries = [...group.querySelectorAll("dl > div")];
    for (const entry of entries) entry.hidden = !words.every((word) => entry.textContent.toLowerCase().includes(word));
    group.hidden = entries.every((entry) => entry.hidden);
    group.open = words.length > 0;
  }
  list.querySelector("[role=status]").textContent = list.querySelector("details:not([hidden])") ? "" : "No function matches.";
}

box.hidden = false;
box.addEventListener("input", narrow);
