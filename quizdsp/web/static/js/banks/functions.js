// Narrowing the function list as one types.

import { all, one } from "../dom.js";

const list = one(document, "[data-functions]", HTMLElement);
const box = one(list, "input", HTMLInputElement);

function narrow() {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const group of list.querySelectorAll("details")) {
    const entries = all(group, "dl > div", HTMLElement);
    for (const entry of entries) entry.hidden = !words.every((word) => entry.textContent?.toLowerCase().includes(word));
    group.hidden = entries.every((entry) => entry.hidden);
    group.open = words.length > 0;
  }
  one(list, "[role=status]", HTMLElement).textContent = list.querySelector("details:not([hidden])") ? "" : "No function matches.";
}

box.hidden = false;
box.addEventListener("input", narrow);
