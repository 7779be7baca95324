import { Pen } from "./pen.js";
import { readTheme } from "./theme.js";

const FADE_MS = 300;

/** Keeps a widget's canvases at the right size, and paints them only when something has changed. */
export class Renderer {
  /** @type {WeakMap<Element, {width: number, height: number}>} */
  #sizes = new WeakMap();
  /** @type {WeakMap<Element, Spot[]>} */
  #spots = new WeakMap();
  /** @type {Theme | undefined} */
  #theme;
  #frame = 0;
  #root;
  #paint;
  #resizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) this.#sizes.set(target, contentRect);
    this.restyle();
  });

  /** @param {HTMLElement} root @param {() => void} paint @param {AbortSignal} signal */
  constructor(root, paint, signal) {
    this.#root = root;
    this.#paint = paint;
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    scheme.addEventListener("change", () => this.restyle(), { signal });
    document.fonts.addEventListener("loadingdone", () => this.restyle(), { signal });
    signal.addEventListener("abort", () => {
      this.#resizes.disconnect();
      this.#paint = () => {};
    });
  }

  get theme() {
    this.#theme ??= readTheme(this.#root);
    return this.#theme;
  }

  /** Paint at the next frame. */
  request() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.#root.isConnected) this.#paint();
    });
  }

  /** The colours or the font may have changed. */
  restyle() {
    this.#theme = undefined;
    this.request();
  }

  /** Clear a canvas and draw on it, unless it is hidden.
   * @param {Element} target @param {(pen: Pen) => Spot[] | undefined | void} picture */
  draw(target, picture) {
    const canvas = /** @type {HTMLCanvasElement} */ (target);
    if (!this.#sizes.has(canvas)) {
      this.#sizes.set(canvas, canvas.getBoundingClientRect());
      this.#resizes.observe(canvas);
    }
    const { width = 0, height = 0 } = this.#sizes.get(canvas) ?? {};
    const context = width && height && canvas.getContext("2d");
    if (!context) return;
    const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) {
      Object.assign(canvas, { width: across, height: down });
    }
    context.setTransform(across / width, 0, 0, down / height, 0, 0);
    context.clearRect(0, 0, width, height);
    this.#spots.set(canvas, picture(new Pen(context, this.theme, width, height)) ?? []);
  }

  /** What was last drawn on a canvas. @param {Element} canvas */
  spots(canvas) {
    return this.#spots.get(canvas) ?? [];
  }

  /** Cover each canvas with a copy of its picture, which fades out to show the next picture. */
  dissolve() {
    for (const canvas of this.#root.querySelectorAll("canvas")) {
      if (!canvas.width || !this.#spots.has(canvas)) continue;
      const { width, height } = canvas;
      const ghost = Object.assign(document.createElement("canvas"), { width, height });
      ghost.className = "acb-ghost";
      ghost.getContext("2d")?.drawImage(canvas, 0, 0);
      canvas.after(ghost);
      ghost.animate({ opacity: [1, 0] }, FADE_MS).onfinish = () => ghost.remove();
    }
  }
}
