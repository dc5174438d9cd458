// A plot's grid: snapping to it, finding its points on the page, and writing its numbers.

/**
 * @typedef {{low: number, high: number, step: number}} Axis
 * @typedef {{x: number, y: number}} Point On a polar grid, x is the radius and y the angle.
 * @typedef {{shape: string, x: Axis, y: Axis, axis: string, marks: string | null, angle_step: number | null,
 *   width: number, height: number}} Settings `width` and `height` are the frame's, in the drawing's units.
 */

const LARGEST_DENOMINATOR = 100;

/** Equal but for float noise. @param {number} a @param {number} b */
export const same = (a, b) => Math.abs(a - b) <= 1e-10 * Math.max(Math.abs(a), Math.abs(b), 1e-3);

/** @param {Point} a @param {Point} b */
export const coincide = (a, b) => same(a.x, b.x) && same(a.y, b.y);

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** A short decimal, a fraction or a multiple of π if one is exact, else twelve figures. @param {number} value */
export function numeral(value) {
  const decimal = Number(value.toPrecision(12));
  if (decimal === Number(value.toPrecision(7))) return String(decimal);
  for (const symbol of ["", "π"]) {
    const ratio = value / (symbol ? Math.PI : 1);
    for (let below = 1; below <= LARGEST_DENOMINATOR; below++) {
      const above = Math.round(ratio * below);
      if (!above || Math.abs(above) > 9999 || !same(above / below, ratio)) continue;
      return `${above}${symbol}`.replace(/^(-?)1π/, "$1π") + (below > 1 ? `/${below}` : "");
    }
  }
  return String(decimal);
}

/** @param {Axis} axis @param {number} value */
function snapped({ low, high, step }, value) {
  return Math.round(clamp(value, low, high) / step) * step + 0;
}

export class Grid {
  /** @param {Settings} settings */
  constructor(settings) {
    this.settings = settings;
    this.polar = Boolean(settings.angle_step);
    this.x = this.polar ? { ...settings.x, low: 0 } : settings.x;
    this.y = settings.angle_step ? { low: -Math.PI, high: Math.PI, step: settings.angle_step } : settings.y;
  }

  /** @param {Point} point @returns {Point} */
  snap({ x, y }) {
    return { x: snapped(this.x, x), y: snapped(this.y, this.polar ? Math.atan2(Math.sin(y), Math.cos(y)) : y) };
  }

  /** The point so many steps away. @param {Point} point @param {number} across @param {number} up */
  stepped({ x, y }, across, up) {
    const moved = this.snap({ x: x + across * this.x.step, y: y + up * this.y.step });
    return { x: across ? moved.x : x, y: up ? moved.y : y };
  }

  /** @param {number} x @param {number} y @returns {Point} */
  fromCartesian(x, y) {
    return this.polar ? { x: Math.hypot(x, y), y: Math.atan2(y, x) } : { x, y };
  }

  /** Where a point is in the drawing. @param {Point} point @returns {Point} */
  toDrawing(point) {
    const { x, y, width, height } = this.settings;
    const [across, up] = this.polar ? [point.x * Math.cos(point.y), point.x * Math.sin(point.y)] : [point.x, point.y];
    return { x: (width * (across - x.low)) / (x.high - x.low), y: (height * (y.high - up)) / (y.high - y.low) };
  }

  /** The point of the grid nearest to a place in the drawing. @param {Point} place */
  nearest(place) {
    const { x, y, width, height } = this.settings;
    return this.snap(this.fromCartesian(x.low + ((x.high - x.low) * place.x) / width, y.high - ((y.high - y.low) * place.y) / height));
  }

  /** A place in the drawing, pulled in to the frame. @param {Point} place @returns {Point} */
  framed({ x, y }) {
    return { x: clamp(x, 0, this.settings.width), y: clamp(y, 0, this.settings.height) };
  }

  /** SVG path data for straight lines through points. @param {Point[]} points */
  line(points) {
    return points.map((point) => this.toDrawing(point)).map(({ x, y }, index) => `${index ? "L" : "M"}${x} ${y}`).join("");
  }
}
