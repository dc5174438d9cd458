// Takes the steps of a launch that need no decision. Without it, each is a button.

const entry = document.querySelector("[data-enter]");
if (entry instanceof HTMLFormElement && window === window.top) {
  entry.target = "_self";
  entry.submit();
}

// Where cookies were blocked, the quiz was chosen in a new window, but the LMS awaits it in its frame.
function waitingFrame() {
  try {
    return window.opener?.document.querySelector("a[rel=opener]") ? window.opener : null;
  } catch {
    return null; // The opener is another site's.
  }
}

const choice = document.querySelector("[data-return]");
if (choice instanceof HTMLFormElement) {
  const frame = waitingFrame();
  if (frame) {
    frame.addEventListener("pagehide", () => window.close());
    frame.document.body.appendChild(frame.document.importNode(choice, true)).submit();
  } else {
    choice.submit();
  }
}

// The LMS that opened a registration link waits to hear that it is over.
document.querySelector("[data-registered]")?.addEventListener("click", () => {
  (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*");
});
