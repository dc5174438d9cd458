// Shows marks over a plot's axes: lines in SVG, and on each mark a button by which it is moved.

import { one } from "../dom.js";

/** @import { Grid, Point } from "./grid.js" */
/** @import { Mark, Shape } from "./shape.js" */

const SVG = "http://www.w3.org/2000/svg";

/** @param {string} name @param {Record<string, string | number>} attributes */
function svgElement(name, attributes) {
  const element = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

export class PlotView {
  /** @type {HTMLButtonElement[]} */
  handles = [];

  /** @param {HTMLElement} surface @param {Grid} grid @param {Shape} shape */
  constructor(surface, grid, shape) {
    this.surface = surface;
    this.grid = grid;
    this.shape = shape;
    this.axes = one(surface, "svg", SVGSVGElement);
    this.ink = this.axes.appendChild(svgElement("g", { class: "plot-ink" }));
    this.cursor = this.axes.appendChild(svgElement("circle", { class: "plot-cursor", r: 0 }));
  }

  /** Where a pointer is, in the drawing's units. @param {PointerEvent} event @returns {Point} */
  placeOf({ clientX, clientY }) {
    return new DOMPoint(clientX, clientY).matrixTransform(this.axes.getScreenCTM()?.inverse());
  }

  /** Show where a click would land. @param {Point | null} point */
  aim(point) {
    const { x, y } = this.grid.toDrawing(point ?? { x: 0, y: 0 });
    for (const [key, value] of Object.entries({ cx: x, cy: y, r: point ? 4 : 0 })) this.cursor.setAttribute(key, String(value));
  }

  /** @param {Mark[]} marks @param {number} selected */
  show(marks, selected) {
    const { path, notes } = this.shape.draw(marks);
    const labels = notes.map(([point, text]) => {
      const { x, y } = this.grid.toDrawing(point);
      return Object.assign(svgElement("text", { x: x + 10, y: y - 7 }), { textContent: text });
    });
    this.ink.replaceChildren(svgElement("path", { d: path }), ...labels);
    // Handles are kept from one showing to the next, so that the focus stays on them.
    for (const spare of this.handles.splice(marks.length)) spare.remove();
    marks.forEach((mark, index) => {
      const handle = (this.handles[index] ??= this.surface.appendChild(Object.assign(document.createElement("button"), { type: "button" })));
      const { x, y } = this.grid.framed(this.grid.toDrawing(mark));
      const area = this.axes.viewBox.baseVal;
      handle.style.left = `${(100 * (x - area.x)) / area.width}%`;
      handle.style.top = `${(100 * (y - area.y)) / area.height}%`;
      handle.className = `plot-handle${index === selected ? " selected" : ""}${mark.impulse ? " impulse" : ""}`;
      handle.ariaLabel = this.shape.describe(marks, index);
      // The stems are one stop for Tab, since the arrow keys go along them.
      if (this.grid.settings.shape === "stems") handle.tabIndex = (selected < 0 ? mark.x === 0 : index === selected) ? 0 : -1;
    });
  }
}
