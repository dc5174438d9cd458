// Poles or zeros on the z- or s-plane. A mirrored mark stands for its conjugate too.

import { coincide, numeral, same } from "./grid.js";
import { altered, inserted, removed } from "./shape.js";

/** @import { Grid, Point } from "./grid.js" */
/** @import { Mark, Shape } from "./shape.js" */

const ARM = 6;

/** @param {Grid} grid @returns {Shape} */
export function plane(grid) {
  const noun = grid.settings.marks === "zeros" ? "Zero" : "Pole";

  /** @param {Point} point */
  const isReal = ({ x, y }) => same(y, 0) || (grid.polar && (same(x, 0) || same(Math.abs(y), Math.PI)));
  /** @param {Point} point */
  const conjugate = ({ x, y }) => ({ x, y: -y });
  /** @param {Mark} mark */
  const isPair = (mark) => Boolean(mark.mirrored) && !isReal(mark);
  /** @param {Mark[]} marks */
  const roots = (marks) => marks.flatMap((mark) => (isPair(mark) ? [mark, conjugate(mark)] : [mark]));
  /** @param {Point} a @param {Point} b */
  const meet = (a, b) => locate(a) === locate(b);
  /** @param {Mark[]} marks @param {Point} point */
  const countAt = (marks, point) => roots(marks).filter((root) => meet(root, point)).length;

  /** @param {Mark} mark */
  function written(mark) {
    const { x, y } = mark;
    if (isReal(mark)) return numeral(grid.polar ? x * Math.round(Math.cos(y)) : x);
    const sign = isPair(mark) ? "±" : y < 0 ? "-" : "";
    if (grid.polar) return `${bracketed(x)}∠${sign}${Number(((Math.abs(y) * 180) / Math.PI).toPrecision(12))}°`;
    const imaginary = `${bracketed(Math.abs(y))}j`;
    return same(x, 0) ? sign + imaginary : `${numeral(x)} ${sign || "+"} ${imaginary}`;
  }

  /** @param {Point} point */
  const locate = ({ x, y }) => written({ x, y });

  /** @param {Point} root */
  function symbol(root) {
    const { x, y } = grid.toDrawing(root);
    const across = 2 * ARM;
    if (noun === "Zero") return `M${x - ARM} ${y}a${ARM} ${ARM} 0 0 0 ${across} 0a${ARM} ${ARM} 0 0 0 -${across} 0`;
    return `M${x - ARM} ${y - ARM}l${across} ${across}m0 -${across}l-${across} ${across}`;
  }

  return {
    read({ points }) {
      /** @type {Mark[]} */
      const marks = [];
      for (const root of points.map(([x, y]) => grid.fromCartesian(x, y))) {
        const partner = marks.find((mark) => !mark.mirrored && !isReal(mark) && coincide(mark, conjugate(root)));
        if (partner) Object.assign(partner, { y: Math.abs(root.y), mirrored: true });
        else marks.push(root);
      }
      return marks;
    },
    write: (marks) => (marks.length ? `{${marks.map(written).join(", ")}}` : ""),
    place(marks, point, { mirror }) {
      const index = marks.findIndex((mark) => countAt([mark], point));
      // Taking hold of a conjugate turns its pair over, so that it is the one that moves.
      return index < 0 ? inserted(marks, marks.length, { ...point, mirrored: mirror }) : altered(marks, index, point);
    },
    move(marks, index, point, { mirror }) {
      const leftBehind = !mirror && isPair(marks[index]) ? [conjugate(marks[index])] : [];
      return altered([...marks, ...leftBehind], index, { ...point, mirrored: mirror });
    },
    remove: removed,
    actions: {
      add: (marks, _, { mirror }) => inserted(marks, marks.length, { x: 0, y: 0, mirrored: mirror }),
      repeat: (marks, index) => inserted(marks, index + 1, marks[index]),
    },
    draw(marks) {
      const repeated = [...new Map(roots(marks).map((root) => [locate(root), root])).values()].filter((root) => countAt(marks, root) > 1);
      return { path: roots(marks).map(symbol).join(""), notes: repeated.map((root) => [root, `(${countAt(marks, root)})`]) };
    },
    locate,
    describe(marks, index) {
      const mark = marks[index];
      const count = countAt(marks, mark);
      return `${noun} at ${locate(mark)}${isPair(mark) ? ", with its conjugate" : ""}${count > 1 ? `, multiplicity ${count}` : ""}`;
    },
  };
}

/** A number that j or an angle can follow. @param {number} value */
function bracketed(value) {
  return numeral(value).replace(/^.*[/πe].*$/, "($&)");
}
