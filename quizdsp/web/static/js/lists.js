// Ticking people in a list. "Tick all" carries every id, on whichever page, so it goes when one row is unticked.

import { all, one } from "./dom.js";

const form = one(document, "form[data-list]", HTMLFormElement);
const everyone = one(form, "[data-all]", HTMLInputElement);
const rows = all(form, "tbody [name=people]", HTMLInputElement);

function showCount() {
  const total = Number(form.dataset.list);
  const count = everyone.checked ? total : rows.filter((row) => row.checked).length;
  everyone.indeterminate = count > 0 && count < total;
  one(form, ".list-actions [role=status]", HTMLElement).textContent = count ? `${count} of ${total} ticked` : "";
  for (const button of all(form, ".list-actions button", HTMLButtonElement)) button.disabled = !count;
}

form.addEventListener("change", ({ target }) => {
  if (target === everyone) for (const row of rows) row.checked = everyone.checked;
  else everyone.checked = rows.filter((row) => row.checked).length === Number(form.dataset.list);
  showCount();
});

// Going back to the page restores its ticks.
addEventListener("pageshow", showCount);
