// Moves a job's progress bar, and reloads the page when the job has ended.

import { requestJson } from "./request.js";

const POLL_MS = 1000;

async function follow(box) {
  const { status, data } = await requestJson(box.dataset.job);
  if (status === 200 && data.finished) return location.reload();
  if (status === 200 && data.total) {
    Object.assign(box.querySelector("progress"), { max: data.total, value: data.done });
    box.querySelector("[role=status]").textContent = `${Math.floor((100 * data.done) / data.total)}% done`;
  }
  setTimeout(follow, POLL_MS, box);
}

document.querySelectorAll("[data-job]").forEach(follow);
