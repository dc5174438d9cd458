// A finite signal, with one mark for each index on the grid.

import { numeral } from "./grid.js";
import { altered } from "./shape.js";

/** @import { Grid, Point } from "./grid.js" */
/** @import { Shape } from "./shape.js" */

/** @param {Grid} grid @returns {Shape} */
export function stems(grid) {
  const { low, high } = grid.x;
  /** @param {Point} point */
  const locate = ({ x, y }) => `${numeral(y)} at ${grid.settings.axis} = ${x}`;

  return {
    read({ points }) {
      if (points.some(([n]) => n < low || n > high)) return null;
      const values = new Map(points);
      return Array.from({ length: high - low + 1 }, (_, offset) => ({ x: low + offset, y: values.get(low + offset) ?? 0 }));
    },
    write(marks) {
      const reach = [0, ...marks.filter(({ y }) => y).map(({ x }) => x)];
      const shown = marks.filter(({ x }) => Math.min(...reach) <= x && x <= Math.max(...reach));
      return `{${shown.map(({ x, y }) => (x ? "" : "^") + numeral(y)).join(", ")}}`;
    },
    place: (marks, { x, y }) => altered(marks, x - low, { y }),
    move: (marks, index, { y }) => altered(marks, index, { y }),
    remove: (marks, index) => altered(marks, index, { y: 0 }),
    actions: {},
    draw: (marks) => ({ path: marks.map(({ x, y }) => grid.line([{ x, y: 0 }, { x, y }])).join(""), notes: [] }),
    locate,
    describe: (marks, index) => `Sample ${locate(marks[index])}`,
  };
}
