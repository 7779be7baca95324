/** The average of a card's snapshots. The noise of one snapshot is 1 in each pixel. */
export class Average {
  count = 0;

  /** @param {number} nPixels @param {number} contrast A light pixel minus a dark one. */
  constructor(nPixels, contrast) {
    this.pixels = new Float64Array(nPixels);
    this.contrast = contrast;
  }

  /** An average of no snapshots yet. @param {Deal} deal */
  static blank(deal) {
    return new Average(deal.pictures[0].length, deal.contrast);
  }

  /** The picture itself. @param {Deal} deal @param {number} picture */
  static withoutNoise(deal, picture) {
    const pixels = [...deal.pictures[picture]].map(
      (each) => deal.contrast * (each === "#" ? 0.5 : -0.5),
    );
    return Object.assign(Average.blank(deal), { pixels, count: Infinity });
  }

  /** @param {(pixel: number) => number} mean Of the new snapshots. @param {number} count */
  add(mean, count) {
    if (!count) return this;
    this.count += count;
    this.pixels.forEach((old, pixel) => {
      this.pixels[pixel] = old + ((mean(pixel) - old) * count) / this.count;
    });
    return this;
  }

  /** @param {ArrayLike<number>} picture @param {number} count @param {() => number} normal */
  addSnapshots(picture, count, normal) {
    return this.add((pixel) => picture[pixel] + normal() / Math.sqrt(count), count);
  }

  /** Add some or all of a batch that ACB took. @param {Move} move @param {Game} game */
  addMove({ mean, snapshots }, { levels }, share = 1) {
    const bytes = Int8Array.from(atob(mean), (each) => each.charCodeAt(0));
    const step = 1 / levels / Math.sqrt(snapshots);
    return this.add((pixel) => step * bytes[pixel], Math.round(share * snapshots));
  }

  /** The plain squared distance. @param {Average} other */
  distanceTo({ pixels }) {
    return this.pixels.reduce((sum, value, pixel) => sum + (value - pixels[pixel]) ** 2, 0);
  }

  /** Black and white are set to cover both the picture's contrast and most of the noise.
   * @param {HTMLCanvasElement} canvas */
  paint(canvas) {
    const side = Math.sqrt(this.pixels.length);
    const reach = Math.hypot(0.6 * this.contrast, 1.9 / Math.sqrt(this.count));
    const image = new ImageData(side, side);
    this.pixels.forEach((value, pixel) => {
      const grey = 127.5 * (1 + value / reach);
      image.data.set([grey, grey, grey, 255], 4 * pixel);
    });
    Object.assign(canvas, { width: side, height: side })
      .getContext("2d")
      ?.putImageData(image, 0, 0);
  }
}
