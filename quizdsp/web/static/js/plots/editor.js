// <plot-editor>: draws an answer by mouse, touch or keyboard. It only fills the answer's box, and follows it.

import { all, one } from "../dom.js";
import { DrawnAnswer } from "./answer.js";
import { curve } from "./curve.js";
import { coincide, Grid } from "./grid.js";
import { plane } from "./plane.js";
import { stems } from "./stems.js";
import { PlotView } from "./view.js";

/** @import { Point } from "./grid.js" */
/** @import { Change, Mark, Modes } from "./shape.js" */

/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const BEYOND = "Some of this answer lies beyond the axes.";
const LONG_STRIDE = 4;
// In the drawing's units: how far a press may wander before it is a drag, and how near a mark counts as on it.
const SLOP = 4;
const ON_MARK = 6;
const OUTSIDE_FRAME = 12;

/** @param {Point} a @param {Point} b */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

class Editor {
  selected = -1;
  /** A press under way. Its marks are shown, and become the answer on release.
   * @type {{pointer: number, start: Point, marks: Mark[], holds: boolean, tapPlaces: boolean, dragged: boolean} | null} */
  press = null;

  /** @param {HTMLElement} root */
  constructor(root) {
    const part = root.closest(".part") ?? root;
    this.root = root;
    this.box = one(part, ".answer-box input", HTMLInputElement);
    this.status = one(root, ".plot-status", HTMLElement);
    this.announcer = one(root, "[aria-live]", HTMLElement);
    this.tools = all(root, "[data-tool]", HTMLButtonElement);
    this.grid = new Grid(JSON.parse(root.dataset.grid ?? ""));
    this.isStems = this.grid.settings.shape === "stems";
    this.shape = (this.isStems ? stems : this.grid.settings.shape === "curve" ? curve : plane)(this.grid);
    this.view = new PlotView(one(root, ".plot-surface", HTMLElement), this.grid, this.shape);
    this.answer = new DrawnAnswer(this.box, this.shape, JSON.parse(root.dataset.marks ?? "null"), () => this.select(-1));

    const { surface } = this.view;
    surface.addEventListener("pointerdown", (event) => this.onPress(event));
    surface.addEventListener("pointermove", (event) => this.onMove(event));
    surface.addEventListener("pointerup", (event) => this.onRelease(event));
    surface.addEventListener("pointercancel", () => this.abandon());
    surface.addEventListener("pointerleave", () => this.aim(null));
    // The editor gives the focus to a mark itself, and a press on the axes would take it away again.
    surface.addEventListener("mousedown", (event) => event.preventDefault());
    surface.addEventListener("focusin", ({ target }) => this.select(this.indexOf(target)));
    root.addEventListener("keydown", (event) => this.onKey(event));
    for (const tool of this.tools) tool.addEventListener("click", () => this.use(tool.dataset.tool ?? ""));
    for (const switcher of all(root, "[data-mode]", HTMLButtonElement)) {
      switcher.addEventListener("click", () => (switcher.ariaPressed = String(switcher.ariaPressed !== "true")));
    }
    this.box.addEventListener("input", () => this.answer.follow());
    // Autosave may have put a draft in the box already.
    this.answer.follow();
    this.render();
  }

  get marks() {
    return this.press?.marks ?? this.answer.state.marks;
  }

  /** @returns {Modes} */
  get modes() {
    const isOn = (/** @type {string} */ name) => Boolean(this.root.querySelector(`[data-mode=${name}][aria-pressed=true]`));
    return { mirror: isOn("mirror"), impulses: isOn("impulses") };
  }

  /** @param {EventTarget | null} target */
  indexOf(target) {
    return this.view.handles.findIndex((handle) => handle === target);
  }

  /** Drawing must wait for what was typed to be plotted, or it would overwrite that unseen. */
  isReady() {
    if (this.answer.isBehind) {
      this.answer.follow(0);
      this.say("One moment: what you typed is being plotted.");
    }
    return !this.answer.isBehind && !this.box.readOnly;
  }

  /** @param {PointerEvent} event */
  onPress(event) {
    const start = this.view.placeOf(event);
    if (event.button || this.press || !this.isNearFrame(start) || !this.isReady()) return;
    const isTouch = event.pointerType === "touch";
    const onHandle = this.indexOf(event.target) >= 0;
    const point = this.grid.nearest(start);
    const under = this.markNear(start, ON_MARK);
    // Stems stand so close that the column decides which one is meant.
    const index = this.isStems ? -1 : isTouch && onHandle ? this.markNear(start, Infinity) : under;
    // A finger on the bare axes may be about to scroll, so it places nothing until it lifts.
    const holds = !isTouch || onHandle;
    // A finger also covers the selected mark's neighbours, which a tap must still be able to reach.
    const tapPlaces = !holds || (index >= 0 && index === this.selected && under < 0);
    this.press = { pointer: event.pointerId, start, marks: this.marks, holds, tapPlaces, dragged: false };
    this.view.surface.setPointerCapture(event.pointerId);
    if (holds) this.preview(index < 0 ? this.shape.place(this.marks, point, this.modes) : { marks: this.marks, index });
  }

  /** The nearest mark within reach, or -1. While clicks place impulses, corners are passed over.
   * @param {Point} place @param {number} reach */
  markNear(place, reach) {
    const point = this.grid.nearest(place);
    const gaps = this.marks.map((mark) => {
      if (this.modes.impulses && !mark.impulse) return Infinity;
      return coincide(mark, point) ? 0 : distance(this.grid.framed(this.grid.toDrawing(mark)), place);
    });
    const least = Math.min(...gaps);
    return least < reach ? (gaps[this.selected] === least ? this.selected : gaps.indexOf(least)) : -1;
  }

  /** @param {Point} place */
  isNearFrame(place) {
    return distance(place, this.grid.framed(place)) <= OUTSIDE_FRAME;
  }

  /** @param {PointerEvent} event */
  onMove(event) {
    const place = this.view.placeOf(event);
    const point = this.grid.nearest(place);
    if (!this.press) return this.aim(this.isNearFrame(place) && !this.box.readOnly ? point : null);
    if (event.pointerId !== this.press.pointer) return;
    this.press.dragged ||= distance(place, this.press.start) > SLOP;
    if (this.press.holds && this.press.dragged) this.preview(this.shape.move(this.marks, this.selected, point, this.modes));
  }

  /** @param {PointerEvent} event */
  onRelease(event) {
    if (event.pointerId !== this.press?.pointer) return;
    const { marks, start, holds, tapPlaces, dragged } = this.press;
    this.press = null;
    if (!this.isReady() || (dragged && !holds)) this.abandon();
    else if (tapPlaces && !dragged) this.apply(this.shape.place(marks, this.grid.nearest(start), this.modes));
    else this.apply({ marks, index: this.selected });
  }

  abandon() {
    this.press = null;
    this.select(-1);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const key = event.key.toLowerCase();
    const index = this.indexOf(event.target);
    const arrow = ARROWS[event.key];
    if (event.altKey) return;
    if (event.ctrlKey || event.metaKey) {
      if (key !== "z" && key !== "y") return;
      this.use(key === "y" || event.shiftKey ? "redo" : "undo");
    } else if (key === "escape" && this.press) {
      this.abandon();
    } else if (index >= 0 && arrow) {
      const stride = event.shiftKey ? LONG_STRIDE : 1;
      this.nudge(index, arrow[0] * stride, arrow[1] * stride);
    } else if (index >= 0 && (key === "delete" || key === "backspace")) {
      this.use("remove");
    } else {
      return;
    }
    event.preventDefault();
  }

  /** @param {number} index @param {number} across @param {number} up */
  nudge(index, across, up) {
    if (this.isStems && across) this.view.handles[index + across]?.focus();
    else if (!this.press && this.isReady()) {
      this.apply(this.shape.move(this.marks, index, this.grid.stepped(this.marks[index], across, up), this.modes));
    }
  }

  /** @param {string} tool */
  use(tool) {
    if (this.press || !this.isReady()) return;
    const { answer, marks, selected } = this;
    if (this.isIdle(tool)) return this.say(tool === "remove" || tool === "repeat" ? "Select a mark first." : `Nothing to ${tool}.`);
    if (tool in this.shape.actions) return this.apply(this.shape.actions[tool](marks, selected, this.modes));
    const hadFocus = this.indexOf(document.activeElement) >= 0;
    if (tool === "remove") {
      this.apply(this.shape.remove(marks, selected), `Removed: ${this.shape.describe(marks, selected)}.`);
    } else {
      if (tool === "clear") answer.draw(answer.empty, "");
      else if (tool === "undo") answer.travel(answer.past, answer.future);
      else answer.travel(answer.future, answer.past);
      this.select(Math.min(selected, this.marks.length - 1));
      this.announcer.textContent = `The answer is now ${answer.state.text || "blank"}.`;
    }
    if (hadFocus) (this.view.handles[this.selected] ?? this.tools[0]).focus({ preventScroll: true });
  }

  /** Whether a button has nothing to work on. @param {string} tool */
  isIdle(tool) {
    const { past, future, state } = this.answer;
    /** @type {Record<string, boolean | undefined>} */
    const idle = { undo: !past.length, redo: !future.length, clear: !state.text, remove: this.selected < 0, repeat: this.selected < 0 };
    return idle[tool] ?? false;
  }

  /** @param {Change} change */
  preview({ marks, index }) {
    if (this.press) this.press.marks = marks;
    this.view.aim(null);
    this.select(index);
  }

  /** Make a change the answer. Merely selecting a mark leaves the text as it was typed.
   * @param {Change} change @param {string} [news] */
  apply({ marks, index }, news) {
    const { state } = this.answer;
    const isSame = this.shape.write(marks) === this.shape.write(state.marks);
    this.answer.draw(marks, isSame ? state.text : this.shape.write(marks));
    this.select(index);
    this.view.handles[index]?.focus({ preventScroll: true });
    this.announcer.textContent = news ?? this.shape.describe(marks, index);
  }

  /** @param {number} index */
  select(index) {
    this.selected = index;
    this.render();
  }

  /** @param {Point | null} point */
  aim(point) {
    this.view.aim(point);
    this.showStatus(point);
  }

  /** @param {string} news */
  say(news) {
    this.status.textContent = this.announcer.textContent = news;
  }

  /** @param {Point | null} [aimedAt] */
  showStatus(aimedAt) {
    const selection = this.selected < 0 ? "" : this.shape.describe(this.marks, this.selected);
    const trouble = this.press ? "" : this.answer.state.trouble;
    const isBeyond = this.marks.some((mark) => !this.isNearFrame(this.grid.toDrawing(mark)));
    this.status.textContent = trouble || (aimedAt ? this.shape.locate(aimedAt) : selection) || (isBeyond ? BEYOND : "");
    this.status.classList.toggle("unreadable", Boolean(trouble));
  }

  render() {
    this.view.show(this.marks, this.selected);
    this.showStatus();
    // They are never truly disabled, since that would drop the focus.
    for (const tool of this.tools) tool.ariaDisabled = String(this.isIdle(tool.dataset.tool ?? ""));
  }
}

customElements.define(
  "plot-editor",
  class extends HTMLElement {
    /** @type {Editor | undefined} */
    editor;

    connectedCallback() {
      this.editor ??= new Editor(this);
    }
  },
);
