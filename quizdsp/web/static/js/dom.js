// Finding elements, with their types checked.

/**
 * Every match that is of this type.
 * @template {Element} T
 * @param {ParentNode} within
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T[]}
 */
export function all(within, selector, type) {
  return [...within.querySelectorAll(selector)].flatMap((element) => (element instanceof type ? [element] : []));
}

/**
 * The first match, which the page must have.
 * @template {Element} T
 * @param {ParentNode} within
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function one(within, selector, type) {
  const element = within.querySelector(selector);
  if (element instanceof type) return element;
  throw new TypeError(`The page has no ${type.name} for ${selector}`);
}
