// Breaking a formula into lines, which browsers do not do for MathML.

/**
 * Something that stays whole, and what it costs to start a new line with it.
 * @typedef {{ node: Element, width: number, cost: number }} Atom
 * @typedef {{ atoms: Atom[], indent: number }} Line An indent is in ems.
 */

const MATHML = "http://www.w3.org/1998/Math/MathML";
const RELATIONS = /^[=≈≠<>≤≥≡∝→⟶↔⟷⇒⟹⇔⟺]$/;
const SIGNS = /^[+−±∓]$/;
const PRODUCTS = /^[⋅·×∗⊛]$/;
const OPENERS = /^[([{⟨⌊⌈]$/;
const CLOSERS = /^[)\]}⟩⌋⌉]$/;
const PUNCTUATION = /^[.,;:?!)”]+$/;
// One more line is better than a break at a sign, which may be the middle of a complex number.
const COSTS = { line: 3, gap: 0, comma: 0.5, relation: 1, sign: 5, product: 7, factor: 9, bracket: 5, ragged: 2, overflow: 1000 };

/** @param {string} name @param {Record<string, string>} attributes @param {Node[]} children */
function element(name, attributes, children = []) {
  const made = document.createElementNS(MATHML, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

/** @param {Element} node */
const widthOf = (node) => node.getBoundingClientRect().width;

/** @param {Element | undefined} node */
const operatorOf = (node) => (node?.localName === "mo" ? (node.textContent ?? "") : "");

/** A group is opened up only if it could not have a line to itself. @param {Element} parent @param {number} room @returns {Element[]} */
function piecesOf(parent, room) {
  return [...parent.children].flatMap((child) => (child.localName === "mrow" && widthOf(child) > room ? piecesOf(child, room) : [child]));
}

/** The cost of starting a line with the last of these. @param {Element[]} nodes */
function costOfBreak(nodes) {
  const node = nodes[nodes.length - 1];
  const before = nodes.slice(0, -1).filter((each) => each.localName !== "mspace").pop();
  const [left, right] = [operatorOf(before), operatorOf(node)];
  if (!before || node.localName === "mspace" || OPENERS.test(left) || PUNCTUATION.test(node.textContent ?? "")) return Infinity;
  if (parseFloat(nodes[nodes.length - 2].getAttribute("width") ?? "") >= 1) return COSTS.gap;
  // A thousands separator has no space after it.
  if (/^[,;:]$/.test(left)) return before.getAttribute("rspace") === "0" ? Infinity : COSTS.comma;
  if (RELATIONS.test(right)) return COSTS.relation;
  if (RELATIONS.test(left)) return COSTS.factor;
  if (SIGNS.test(left) || PRODUCTS.test(left)) return Infinity;
  if (SIGNS.test(right)) return COSTS.sign;
  if (PRODUCTS.test(right)) return COSTS.product;
  // Factors part only after a bracket or beside something large, so that x[k] and 2π stay whole.
  const isLarge = (/** @type {Element} */ each) => each.matches("mfrac, mtext") || OPENERS.test(operatorOf(each.firstElementChild ?? undefined));
  const parts = right ? CLOSERS.test(left) && OPENERS.test(right) : CLOSERS.test(left) || isLarge(before) || node.matches("mfrac, mtext");
  return parts ? COSTS.factor : Infinity;
}

/** Widths run from one piece's edge to the next, which takes in the space around operators. @param {Element[]} nodes @returns {Atom[]} */
function atomsOf(nodes) {
  const boxes = nodes.map((node) => node.getBoundingClientRect());
  let depth = 0;
  return nodes.map((node, at) => {
    const cost = costOfBreak(nodes.slice(0, at + 1)) + depth * COSTS.bracket;
    depth = Math.max(0, depth + Number(OPENERS.test(operatorOf(node))) - Number(CLOSERS.test(operatorOf(node))));
    return { node, cost, width: at ? Math.max(boxes[at].width, boxes[at].right - boxes[at - 1].right) : boxes[at].width };
  });
}

/** A row of aligned equations as one line, with a gap between each pair of columns. @param {Element} row @param {number} room @param {number} em @returns {Line} */
function lineOfRow(row, room, em) {
  const atoms = [...row.children].flatMap((cell, column) => {
    const inCell = atomsOf(piecesOf(cell, room));
    if (!column || !inCell.length) return inCell;
    const [{ node, width }, ...rest] = inCell;
    if (column % 2) return [{ node, width: width + 0.3 * em, cost: COSTS.relation }, ...rest];
    return [{ node: element("mspace", { width: "1em" }), width: em, cost: Infinity }, { node, width, cost: COSTS.gap }, ...rest];
  });
  return { atoms, indent: Number(Boolean(row.previousElementSibling) && RELATIONS.test(operatorOf(atoms[0]?.node))) };
}

/** The lines that the author wrote. @param {Element} math @param {number} room @param {number} em @returns {Line[]} */
function linesOf(math, room, em) {
  const [first, ...rest] = piecesOf(math, room - 2 * em);
  if (!first) return [];
  if (!first.matches('mtable[displaystyle="true"]')) return [{ atoms: atomsOf([first, ...rest]), indent: 0 }];
  const lines = [...first.children].map((row) => lineOfRow(row, room - 2 * em, em));
  lines.at(-1)?.atoms.push(...atomsOf(rest));
  return lines;
}

/** The cheapest way to break one line. @param {Line} line @param {number} room @param {number} em @returns {Line[]} */
function broken({ atoms, indent }, room, em) {
  /** @type {{ cost: number, lines: Line[] }[]} The best way to set the atoms from each index on. */
  const best = [];
  best[atoms.length] = { cost: 0, lines: [] };
  for (let start = atoms.length - 1; start >= 0; start--) {
    const own = !start ? indent : RELATIONS.test(operatorOf(atoms[start].node)) ? 1 : 2;
    best[start] = { cost: Infinity, lines: [] };
    if (start && atoms[start].cost === Infinity) continue;
    let used = (own + (start ? 0.3 : 0)) * em;
    for (let end = start + 1; end <= atoms.length; end++) {
      used += atoms[end - 1].width;
      const spare = 1 - used / room;
      const fit = spare < 0 ? -spare * COSTS.overflow : spare ** 2 * COSTS.ragged;
      const cost = COSTS.line + fit + (atoms[end]?.cost ?? 0) + best[end].cost;
      if (cost < best[start].cost) best[start] = { cost, lines: [{ atoms: atoms.slice(start, end), indent: own }, ...best[end].lines] };
    }
  }
  return best[0].lines;
}

/** @param {Line} line */
function rowOf({ atoms, indent }) {
  const nodes = atoms.map(({ node }) => node.cloneNode(true));
  // After an empty identifier, a sign that starts the line keeps its spacing.
  const lead = indent ? [element("mspace", { width: `${indent}em` }), element("mi", {})] : [];
  return element("mtr", {}, [element("mtd", { class: "mstyle-left" }, [...lead, ...nodes])]);
}

/**
 * A copy of the formula as a table of lines, each within `room` pixels where that can be done. It only
 * reads the page, so that many formulas can be measured in one layout.
 * @param {Element} math
 * @param {number} room
 */
export function inLines(math, room) {
  const em = parseFloat(getComputedStyle(math).fontSize);
  const lines = linesOf(math, room, em).flatMap((line) => broken(line, room, em));
  const display = math.matches('[display="block"], :has(> [displaystyle="true"])');
  return element("mtable", { class: "broken", displaystyle: String(display) }, lines.map(rowOf));
}
