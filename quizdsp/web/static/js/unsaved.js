// On every staff page: nothing typed into a form is left behind without a question.
// A form that keeps its own text, or holds nothing worth keeping, opts out with `data-unguarded`.

const QUESTION = "This page has changes that are not saved, and they will be lost. Go on?";
// If the page is still here by then, it sent a download or was stopped.
const LEAVING_MS = 2000;

let leaving = false;

/** @param {Element} control */
function isChanged(control) {
  if (control instanceof HTMLSelectElement) {
    const options = [...control.options];
    return control.selectedIndex !== Math.max(0, options.findIndex((option) => option.defaultSelected));
  }
  if (control instanceof HTMLInputElement && ["checkbox", "radio"].includes(control.type)) {
    return control.checked !== control.defaultChecked;
  }
  const isBox = control instanceof HTMLInputElement || control instanceof HTMLTextAreaElement;
  return isBox && control.type !== "search" && control.value !== control.defaultValue;
}

/** @type {WeakSet<HTMLFormElement>} Those in which a person, and not a script, has changed something. */
const touched = new WeakSet();
/** @param {HTMLFormElement} form */
const isEdited = (form) => touched.has(form) && [...form.elements].some(isChanged);
/** @param {HTMLFormElement} form A refused form is drawn again with what was typed, which is still unsaved. */
const isUnsaved = (form) => isEdited(form) || form.matches("[data-unsaved], :has([aria-invalid=true])");
const guarded = () => [...document.forms].filter((form) => form.matches("[method=post]:not([data-unguarded])"));

function leave() {
  leaving = true;
  setTimeout(() => (leaving = false), LEAVING_MS);
}

document.addEventListener("input", ({ target }) => {
  const form = /** @type {HTMLInputElement} */ (target).form;
  if (form) touched.add(form);
});

// On the window, so that it comes after whatever else may stop the form.
addEventListener("submit", (event) => {
  const sent = /** @type {HTMLFormElement} */ (event.target);
  if (event.defaultPrevented) return;
  const others = guarded().filter((form) => form !== sent);
  if (others.some(sent.matches("[data-resends]") ? isEdited : isUnsaved) && !confirm(QUESTION)) {
    event.preventDefault();
    return;
  }
  leave();
});

document.querySelector("[data-discards]")?.addEventListener("click", leave);

addEventListener("beforeunload", (event) => {
  if (!leaving && guarded().some(isUnsaved)) event.preventDefault();
});
