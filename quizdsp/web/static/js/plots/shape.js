// What the editor needs of each sort of drawing. Nothing here, or in the three that follow it, touches the page.

/**
 * @typedef {import("./grid.js").Point} Point
 * @typedef {Point & {impulse?: boolean, mirrored?: boolean}} Mark One thing that can be moved.
 * @typedef {{marks: Mark[], index: number}} Change New marks, and the one among them that is selected.
 * @typedef {{points: [number, number][], impulses: [number, number][]}} Reading The server's reading of a text.
 * @typedef {{mirror: boolean, impulses: boolean}} Modes The switches that are on.
 *
 * @typedef {object} Shape
 * @property {(reading: Reading) => Mark[] | null} read Null if the plot has no room for it.
 * @property {(marks: Mark[]) => string} write The answer's text.
 * @property {(marks: Mark[], point: Point, modes: Modes) => Change} place What a click on the grid does.
 * @property {(marks: Mark[], index: number, point: Point, modes: Modes) => Change} move
 * @property {(marks: Mark[], index: number) => Change} remove
 * @property {Record<string, (marks: Mark[], index: number, modes: Modes) => Change>} actions Its own buttons.
 * @property {(marks: Mark[]) => {path: string, notes: [Point, string][]}} draw
 * @property {(point: Point) => string} locate A point's coordinates in words.
 * @property {(marks: Mark[], index: number) => string} describe
 */

/** @param {Mark[]} marks @param {number} index @param {Mark} mark @returns {Change} */
export function inserted(marks, index, mark) {
  return { marks: [...marks.slice(0, index), mark, ...marks.slice(index)], index };
}

/** @param {Mark[]} marks @param {number} index @param {Partial<Mark>} change @returns {Change} */
export function altered(marks, index, change) {
  return { marks: marks.map((mark, at) => (at === index ? { ...mark, ...change } : mark)), index };
}

/** @param {Mark[]} marks @param {number} index @returns {Change} */
export function removed(marks, index) {
  return { marks: marks.filter((_, at) => at !== index), index: Math.min(index, marks.length - 2) };
}
