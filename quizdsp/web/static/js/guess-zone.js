// A new course starts in the browser's own time zone.

const list = document.querySelector("[data-guess-zone]");
const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (list instanceof HTMLSelectElement && [...list.options].some((option) => option.value === zone)) {
  list.value = zone;
}
