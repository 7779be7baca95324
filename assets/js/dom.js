/** The element with this `data-part`. @param {Element} root @param {string} name */
export function part(root, name) {
  return /** @type {HTMLInputElement} */ (root.querySelector(`[data-part="${name}"]`));
}

/**
 * A new element. Its text is set as text, never parsed as markup.
 * @param {string} tag
 * @param {string} text
 * @param {Partial<CSSStyleDeclaration>} style
 */
export function element(tag, text = "", style = {}) {
  const made = document.createElement(tag);
  made.textContent = text;
  Object.assign(made.style, style);
  return made;
}

/** Leaves equal text alone, so that a screen reader does not repeat it. @param {Element} target @param {string} text */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

// Making a format is slow, and these are used on every frame.
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** For example 12,400. @param {number} value */
export function grouped(value) {
  return WHOLE.format(value);
}

/** Three digits: −0.0812, 70.4k, 3e-9. @param {number} value */
export function brief(value) {
  const size = Math.abs(value);
  const extreme = size && (size < 1e-4 || size >= 1e15);
  const text = extreme ? Number(value.toPrecision(2)).toExponential() : COMPACT.format(value + 0);
  return text.replace("K", "k").replace(/^-/, "−");
}

/** A ratio to two digits: 3.4, 120. @param {number} value */
export function twoDigits(value) {
  return brief(Number(value.toPrecision(2)));
}

/** For example "1 pull". @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${grouped(count)} ${noun}${Math.round(count) === 1 ? "" : "s"}`;
}

/** A copy of the template with this `data-part`. @param {Element} root @param {string} name */
export function fromTemplate(root, name) {
  const template = /** @type {HTMLTemplateElement} */ (root.querySelector(`[data-part="${name}"]`));
  return /** @type {HTMLElement} */ (template.content.firstElementChild?.cloneNode(true));
}

/** For example "4.2%". It never rounds to 0% or to 100%. @param {number} share */
export function percent(share) {
  if (share > 0 && share < 0.001) return "under 0.1%";
  if (share > 0.99 && share < 1) return "over 99%";
  return `${twoDigits(100 * share)}%`;
}
