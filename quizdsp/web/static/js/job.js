// Moves a job's progress bar, and reloads the page when the job has ended.

import { all, one } from "./dom.js";
import { requestJson } from "./request.js";

const POLL_MS = 1000;

/** @param {HTMLElement} box */
async function follow(box) {
  const { status, data } = await requestJson(box.dataset.job ?? "");
  if (status === 200 && data.finished) return location.reload();
  const words = one(box, "[role=status]", HTMLElement);
  if (status === 200 && data.total) {
    Object.assign(one(box, "progress", HTMLProgressElement), { max: data.total, value: data.done });
    words.textContent = `${Math.floor((100 * data.done) / data.total)}% done`;
  } else if (status === 200 && data.status === "running") {
    words.textContent = "Starting";
  }
  setTimeout(follow, POLL_MS, box);
}

all(document, "[data-job]", HTMLElement).forEach(follow);
