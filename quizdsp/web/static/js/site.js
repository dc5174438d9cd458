// Small comforts for every page. Each page works without them.

import { all } from "./dom.js";
import "./folds.js";
import "./long-maths.js";

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? /** @type {HTMLElement} */ (event.target).dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// An open menu closes on Escape, or on a click anywhere else.
for (const menu of all(document, "details[data-menu]", HTMLDetailsElement)) {
  document.addEventListener("click", (event) => (menu.open &&= event.composedPath().includes(menu)));
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary")?.focus();
  });
}

all(document, '[aria-invalid="true"]', HTMLElement)[0]?.focus();

for (const button of all(document, "[data-print]", HTMLElement)) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}

for (const button of all(document, "[data-copy]", HTMLElement)) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(button.dataset.copy ?? "");
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 2000);
  });
}

// Times that belong to no course are sent in UTC and shown in the reader's own zone.
for (const time of all(document, "time[data-local]", HTMLTimeElement)) {
  time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
}
