// Keys for the symbols that a phone's keyboard hides. They follow from what the page already says of a
// part (its kind, variables, unit and form), so they hint at nothing.

/** @typedef {{ kind: string, variables: string[], unit: string | null, form: string | null }} Notation */

/** @type {Record<string, string>} */
const NAMES = {
  "π": "pi", "ω": "omega", "Ω": "capital omega", "δ": "impulse", "√": "square root", "^": "power", "∠": "angle", "°": "degrees",
  "↑": "origin", "±": "plus or minus", "/": "divide", "+": "plus", "-": "minus", "=": "equals", "<": "less than", ">": "greater than",
  "|": "bar", "'": "prime", ",": "comma", "(": "open bracket", ")": "close bracket", "[": "open square bracket",
  "]": "close square bracket", "{": "open brace", "}": "close brace", "$": "dollar", "\\": "backslash", "_": "subscript",
};

/** @type {Record<string, string>} A choice has none, and neither has a whole number. */
const BY_KIND = {
  number: "-/π√^()",
  complex: "j∠°π√/()",
  angle: "-π/°",
  sequence: ",-j/√()",
  signal: ",↑-j/()",
  set: ",±j∠°π/",
  curve: "(,)-π/δ",
  equation: "=+-[]()'",
  filter: "[],-=^()",
  text: "$\\^_{}",
};

/** @type {Record<string, string>} What functions of each variable are written with. */
const BY_VARIABLE = { n: "δ[]", t: "δπ", w: "ωjπ", Omega: "Ωjπ" };
const MOST_KEYS = 9;

/** @param {Notation} notation */
function symbolsFor({ kind, variables, unit, form }) {
  let symbols = BY_KIND[kind] ?? "";
  if (kind === "roc") symbols = variables.includes("s") ? "<>-/()" : "|<>/";
  if (kind === "expression") symbols = `^/()-${variables.map((name) => BY_VARIABLE[name] ?? "").join("") || "+π"}`;
  const unwanted = [
    form === "decimal" && "/π√^()",
    form === "rectangular" && "∠°",
    form === "real" && "j",
    kind === "angle" && unit?.startsWith("deg") && "π",
  ].filter(Boolean).join("");
  return [...new Set(symbols)].filter((symbol) => !unwanted.includes(symbol)).slice(0, MOST_KEYS);
}

/** A row of keys that type into the box, unless too few would be of use. @param {HTMLInputElement | HTMLTextAreaElement} input */
export function symbolKeys(input) {
  const symbols = symbolsFor(JSON.parse(input.dataset.notation ?? ""));
  if (symbols.length < 2) return [];
  const keys = Object.assign(document.createElement("div"), { className: "keys", role: "group", ariaLabel: "Symbols" });
  for (const symbol of symbols) {
    keys.append(Object.assign(document.createElement("button"), { type: "button", textContent: symbol, ariaLabel: NAMES[symbol] ?? symbol, tabIndex: -1 }));
  }
  // The box keeps the focus, so that the phone's keyboard stays open.
  keys.addEventListener("mousedown", (event) => event.preventDefault());
  keys.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    input.setRangeText(target.textContent ?? "", input.selectionStart ?? 0, input.selectionEnd ?? 0, "end");
    input.focus();
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
  return [keys];
}
