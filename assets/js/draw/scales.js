/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @param {number} from @param {number} to @param {number} share */
export const mix = (from, to, share) => from + (to - from) * share;

/** The share of the way from `start` to `end` at which `value` lies, from 0 to 1.
 * @param {number} value @param {number} start @param {number} end */
export const during = (value, start, end) => clamp((value - start) / (end - start), 0, 1);

/** Slow at both ends. @param {number} share */
export const ease = (share) => share * share * (3 - 2 * share);

/** Goes from 0 to a little over 1, and then back to 1. @param {number} share */
export const pop = (share) => share + 0.9 * Math.sin(Math.PI * share);

/** @param {Span} range @param {number} from @param {number} to @returns {Scale} */
export function linear([low, high], from, to) {
  return (value) => from + ((value - low) / (high - low || 1)) * (to - from);
}

/** About `count` round values. @param {Span} range @param {number} count */
export function ticks([low, high], count) {
  const step = roundStep((high - low) / Math.max(count, 1));
  const first = Math.ceil(low / step);
  const length = clamp(Math.floor(high / step) - first + 1, 0, 50) || 0;
  return Array.from({ length }, (_, i) => (first + i) * step);
}

/** Round values on a log scale, whose range is in powers of ten.
 * @param {Span} range @param {number} count */
export function logTicks([low, high], count) {
  const digits = 3 * (high - low) <= count ? [1, 2, 5] : [1];
  const stride = Math.ceil((high - low) / Math.max(count, 1)) || 1;
  const length = clamp(Math.ceil((high - low) / stride) + 2, 0, 50) || 0;
  return Array.from({ length }, (_, i) => 10 ** (Math.floor(low) + i * stride))
    .flatMap((power) => digits.map((digit) => digit * power))
    .filter((value) => Math.log10(value) >= low && Math.log10(value) <= high);
}

/** The least 1, 2 or 5 times a power of ten that reaches `least`. @param {number} least */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/** Binary search: the first index below `length` at which `holds` is false, or else `length`.
 * @param {number} length @param {(index: number) => boolean} holds */
export function bisect(length, holds) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
