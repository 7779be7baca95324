/** @typedef {{colour?: string, alpha?: number, width?: number, dash?: number[]}} Stroke */
/** @typedef {{colour?: string, alpha?: number, size?: number, bold?: boolean, halo?: boolean,
 *   align?: CanvasTextAlign}} Type */

const TURN = 2 * Math.PI;
/** The opacity of secondary text. */
const MUTED = 0.74;

/** The few shapes that every picture is made of, in CSS pixels. */
export class Pen {
  /** Multiplies every alpha, so that a whole drawing can fade. */
  opacity = 1;

  /** @param {CanvasRenderingContext2D} context @param {Theme} theme
   * @param {number} width @param {number} height */
  constructor(context, theme, width, height) {
    this.context = context;
    this.theme = theme;
    this.em = theme.size;
    this.width = width;
    this.height = height;
    context.textBaseline = "middle";
    context.lineJoin = "round";
  }

  /** @param {number} opacity @param {() => void} draw */
  faded(opacity, draw) {
    if (opacity <= 0) return;
    const before = this.opacity;
    this.opacity *= opacity;
    draw();
    this.opacity = before;
  }

  /** @param {Box} box @param {() => void} draw */
  within({ left, top, right, bottom }, draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(left, top, right - left, bottom - top);
    this.context.clip();
    draw();
    this.context.restore();
  }

  /** @param {Point[]} points @param {Stroke} stroke */
  line(points, stroke = {}) {
    this.#trace(points);
    this.#stroke(stroke);
  }

  /** @param {Point[]} points @param {string} colour */
  area(points, colour, alpha = 1) {
    this.#trace(points);
    this.#fill(colour, alpha);
  }

  /** @param {number} x @param {number} y @param {number} width @param {number} height @param {string} colour */
  bar(x, y, width, height, colour, alpha = 1) {
    this.context.globalAlpha = alpha * this.opacity;
    this.context.fillStyle = colour;
    this.context.fillRect(x, y, width, height);
  }

  /** @param {number} x @param {number} y @param {number} radius @param {string} colour */
  dot(x, y, radius, colour, alpha = 1) {
    this.#circle(x, y, radius);
    this.#fill(colour, alpha);
  }

  /** @param {number} x @param {number} y @param {number} radius @param {Stroke} stroke */
  ring(x, y, radius, stroke = {}) {
    this.#circle(x, y, radius);
    this.#stroke(stroke);
  }

  /** @param {number} x @param {number} y @param {number} r @param {Stroke} stroke */
  cross(x, y, r, stroke = {}) {
    this.context.beginPath();
    for (const side of [-r, r]) {
      this.context.moveTo(x - r, y - side);
      this.context.lineTo(x + r, y + side);
    }
    this.#stroke({ width: Math.max(1, 0.45 * r), ...stroke });
  }

  /** @param {number} x @param {number} y @param {number} radius @param {string} colour */
  star(x, y, radius, colour) {
    this.#polygon(x, y, 10, (corner) => radius * (corner % 2 ? 0.45 : 1));
    this.#stroke({ width: Math.min(2.4, radius / 3) });
    this.#fill(colour, 1);
  }

  /** The mark of the arm that a step is about. @param {number} x @param {number} y @param {number} radius */
  diamond(x, y, radius) {
    this.#polygon(x, y, 4, () => radius);
    this.#fill(this.theme.paper, 1);
    this.#stroke({ width: Math.min(2.4, radius / 3) });
  }

  /** Centred on `y`, and kept within the canvas. @param {string} text @param {number} x @param {number} y @param {Type} type */
  text(text, x, y, type = {}) {
    const { colour = this.theme.ink, alpha = 1, halo, align = "left" } = type;
    const width = this.widthOf(text, type);
    const start = x - width * { left: 0, start: 0, center: 0.5, right: 1, end: 1 }[align];
    const left = Math.max(0, Math.min(this.width - width, start));
    if (halo) {
      this.context.globalAlpha = 0.85 * this.opacity;
      this.context.strokeStyle = this.theme.paper;
      this.context.lineWidth = 3.5;
      this.context.strokeText(text, left, y);
    }
    this.context.globalAlpha = alpha * this.opacity;
    this.context.fillStyle = colour;
    this.context.fillText(text, left, y);
  }

  /** Small, grey text. @param {string} text @param {number} x @param {number} y @param {Type} type */
  note(text, x, y, type = {}) {
    this.text(text, x, y, { size: 0.88, alpha: MUTED, ...type });
  }

  /** @param {string} text @param {Type} type */
  widthOf(text, { size = 1, bold } = {}) {
    this.context.font = `${bold ? 700 : 400} ${size * this.em}px ${this.theme.font}`;
    return this.context.measureText(text).width;
  }

  /** One straight line. @param {number} x @param {number} y @param {number} toX @param {number} toY @param {Stroke} stroke */
  rule(x, y, toX, toY, stroke = {}) {
    this.context.beginPath();
    this.context.moveTo(x, y);
    this.context.lineTo(toX, toY);
    this.#stroke(stroke);
  }

  /** @param {Point[]} points */
  #trace(points) {
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(x, y);
  }

  /** @param {number} x @param {number} y @param {number} radius */
  #circle(x, y, radius) {
    this.context.beginPath();
    this.context.arc(x, y, Math.max(radius, 0), 0, TURN);
  }

  /** @param {number} x @param {number} y @param {number} corners @param {Scale} radius */
  #polygon(x, y, corners, radius) {
    this.context.beginPath();
    for (let corner = 0; corner < corners; corner++) {
      const angle = (TURN * corner) / corners;
      const length = radius(corner);
      this.context.lineTo(x + length * Math.sin(angle), y - length * Math.cos(angle));
    }
    this.context.closePath();
  }

  /** @param {string} colour @param {number} alpha */
  #fill(colour, alpha) {
    this.context.globalAlpha = alpha * this.opacity;
    this.context.fillStyle = colour;
    this.context.fill();
  }

  /** @param {Stroke} stroke */
  #stroke({ colour = this.theme.ink, alpha = 1, width = 1, dash }) {
    if (width <= 0) return;
    this.context.globalAlpha = alpha * this.opacity;
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    if (dash) this.context.setLineDash(dash);
    this.context.stroke();
    if (dash) this.context.setLineDash([]);
  }
}
