// A piecewise-linear sketch. Its marks are the corners from left to right, and then the impulses.

import { clamp, coincide, numeral, same } from "./grid.js";
import { altered, inserted, removed } from "./shape.js";

/** @import { Grid, Point } from "./grid.js" */
/** @import { Change, Mark, Shape } from "./shape.js" */

/** @param {Mark[]} marks */
const cornersOf = (marks) => marks.filter((mark) => !mark.impulse);
/** @param {Mark[]} marks @param {number} x */
const cornersAt = (marks, x) => cornersOf(marks).filter((corner) => same(corner.x, x));
/** @param {Point} point */
const locate = ({ x, y }) => `(${numeral(x)}, ${numeral(y)})`;

/** A second corner at one place makes a jump, and a third takes the place of the nearer.
 * @param {Mark[]} marks @param {Point} point @returns {Change} */
function withCorner(marks, point) {
  const corners = cornersOf(marks);
  const there = cornersAt(marks, point.x).sort((a, b) => Math.abs(a.y - point.y) - Math.abs(b.y - point.y));
  if (there.length > 1 || (there.length && coincide(there[0], point))) return altered(marks, marks.indexOf(there[0]), point);
  // At the left end of a line, the new end of a jump comes first.
  const extendsLeft = corners.length > 1 && there[0] === corners[0];
  return inserted(marks, extendsLeft ? 0 : corners.filter(({ x }) => x < point.x || same(x, point.x)).length, point);
}

/** @param {Mark[]} marks @param {Point} point @returns {Change} */
function withImpulse(marks, point) {
  const index = marks.findIndex(({ x, impulse }) => impulse && same(x, point.x));
  return index < 0 ? inserted(marks, marks.length, { ...point, impulse: true }) : altered(marks, index, point);
}

/** @param {Grid} grid @returns {Shape} */
export function curve(grid) {
  /** @param {Point} impulse */
  function arrow({ x, y }) {
    const tip = grid.toDrawing({ x, y });
    const back = Math.sign(y) * 11;
    return `${grid.line([{ x, y: 0 }, { x, y }])}M${tip.x - 6} ${tip.y + back}l6 ${-back}l6 ${back}`;
  }

  return {
    read: ({ points, impulses }) => [...points.map(([x, y]) => ({ x, y })), ...impulses.map(([x, y]) => ({ x, y, impulse: true }))],
    write: (marks) => marks.map((mark) => (mark.impulse ? `impulse ${numeral(mark.y)} at ${numeral(mark.x)}` : locate(mark))).join(", "),
    place: (marks, point, { impulses }) => (impulses ? withImpulse : withCorner)(marks, point),
    move(marks, index, point) {
      if (marks[index].impulse) return altered(marks, index, point);
      // A corner stays between its neighbours, and out of a jump that has both its ends.
      const corners = cornersOf(marks);
      const x = clamp(point.x, corners[index - 1]?.x ?? -Infinity, corners[index + 1]?.x ?? Infinity);
      const isFull = cornersAt(removed(marks, index).marks, x).length > 1;
      return altered(marks, index, { x: isFull ? marks[index].x : x, y: point.y });
    },
    remove: removed,
    actions: {
      add(marks, index) {
        const corners = cornersOf(marks);
        const after = corners[index] ? index : corners.length - 1;
        if (after < 0) return inserted(marks, 0, { x: 0, y: 0 });
        const { x, y } = grid.stepped(corners[after], 1, 0);
        const room = [Math.min(x, corners[after + 1]?.x ?? x), corners[after].x].find((at) => cornersAt(marks, at).length < 2);
        return room === undefined ? { marks, index: after } : inserted(marks, after + 1, { x: room, y });
      },
      impulse: (marks) => inserted(marks, marks.length, { ...grid.stepped({ x: 0, y: 0 }, 0, grid.y.high ? 2 : -2), impulse: true }),
    },
    draw(marks) {
      const corners = cornersOf(marks);
      const impulses = marks.filter((mark) => mark.impulse);
      const outline = corners.length ? [{ x: corners[0].x, y: 0 }, ...corners, { x: corners[corners.length - 1].x, y: 0 }] : [];
      return { path: grid.line(outline) + impulses.map(arrow).join(""), notes: impulses.map((mark) => [mark, `(${numeral(mark.y)})`]) };
    },
    locate,
    describe(marks, index) {
      const mark = marks[index];
      if (mark.impulse) return `Impulse of area ${numeral(mark.y)} at ${numeral(mark.x)}`;
      const jump = cornersAt(marks, mark.x);
      const role = jump.length < 2 ? "" : `, ${jump[0] === mark ? "start" : "end"} of a jump`;
      return `Point ${index + 1} of ${cornersOf(marks).length} at ${locate(mark)}${role}`;
    },
  };
}
