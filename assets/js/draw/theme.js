export const GREY = "#8a8f98";
/** The colour of twins. None of the first seven groups has this colour. */
export const TWIN = "#8868d8";
export const ACCENT = "#2b83cf";
export const RED = "#e5352b";

/** The page's colours and font, as they are now. @param {Element} root @returns {Theme} */
export function readTheme(root) {
  const style = getComputedStyle(root);
  return {
    dark: Number(style.color.match(/\d+/)?.[0]) > 127,
    ink: style.color,
    paper: style.backgroundColor,
    font: style.fontFamily,
    size: Number.parseFloat(style.fontSize),
  };
}

export function prefersReducedMotion() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}
