// For test_controls.py: finds the controls on a page, and tells whether the page has changed.

const CONTROLS = "button, a[href], input, select, summary, [tabindex='0']";
const ERRORS = "[data-testid=stException], [data-testid=stAlertContentError], .acb [role=alert]";
/** Words that go away by themselves. */
const PASSING = /Saving|Copied/;
/** A control that needs no server has this many frames to change something. */
const FRAMES = 6;
const SERVER_MS = 60_000;

let messagesSent = 0;
const { send } = WebSocket.prototype;
WebSocket.prototype.send = function (message) {
  messagesSent++;
  send.call(this, message);
};

// A real frame is slow. So whatever waits for the next one can also be painted at once.
const waiting = new Map();
const { requestAnimationFrame: requestFrame, cancelAnimationFrame: cancelFrame } = window;
window.requestAnimationFrame = (paint) => {
  const id = requestFrame((time) => waiting.delete(id) && paint(time));
  waiting.set(id, paint);
  return id;
};
window.cancelAnimationFrame = (id) => {
  waiting.delete(id);
  cancelFrame(id);
};

function paintNow() {
  for (const [id, paint] of [...waiting]) if (waiting.delete(id)) paint(performance.now());
}

const frame = () => new Promise((done) => requestFrame(done));
const isShown = (element) => element.checkVisibility({ visibilityProperty: true });

function nameOf(control) {
  const { ariaLabel, dataset, labels, textContent } = control;
  const place = control.closest("dialog, section[data-part]")?.dataset.part;
  const words = ariaLabel || dataset.part || (labels?.[0] ?? { textContent }).textContent;
  const maps = [...(control.closest(".acb-lanes")?.querySelectorAll(CONTROLS) ?? [])];
  const lane = maps.length ? `lane ${maps.indexOf(control)}` : "";
  return [place, lane || words.trim().split("\n")[0]].filter(Boolean).join(": ");
}

/** A number that changes with any pixel. */
function pixels(canvas) {
  const { top, bottom, width } = canvas.getBoundingClientRect();
  if (!width || bottom < 0 || top > innerHeight) return 0;
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const words = new Int32Array(data.buffer);
  let hash = 0;
  for (let at = 0; at < words.length; at++) hash = (Math.imul(hash, 31) + words[at]) | 0;
  return hash;
}

/** Where to click. It throws if something else lies there. */
function middleOf(control) {
  const { left, top, width, height } = control.getClientRects()[0];
  const [x, y] = [left + width / 2, top + height / 2];
  if (control.contains(document.elementFromPoint(x, y))) return { x, y };
  throw Error(`${nameOf(control)} is covered`);
}

window.Widget = class {
  constructor(selector) {
    this.selector = selector;
  }

  get root() {
    return document.querySelector(this.selector);
  }

  /** An open dialog covers everything else. */
  get #controls() {
    const scope = document.querySelector("dialog:modal") ?? this.root;
    return [...(scope?.querySelectorAll(CONTROLS) ?? [])].filter((c) => isShown(c) && !c.inert);
  }

  /** The words, the pictures and the place. A control's own tick or value does not count. */
  #look() {
    paintNow();
    const { root } = this;
    if (!root) return "gone";
    const canvases = [...root.querySelectorAll("canvas:not(.acb-ghost)")].map(pixels);
    const { top, height } = root.getBoundingClientRect();
    const widths = [...root.querySelectorAll("p")].map((words) => words.offsetWidth);
    return JSON.stringify([root.innerText, widths, canvases, top, height]);
  }

  /** Wait until nothing changes by itself, so that the next change is a control's doing. */
  async #rest() {
    for (let before; ; await frame()) {
      for (const button of this.#controls) if (button.textContent === "Pause") button.click();
      const busy =
        document.querySelector(".stApp:not([data-test-script-state=notRunning]), [data-moving]") ||
        PASSING.test(this.root?.innerText);
      const now = busy ? undefined : this.#look();
      const still = !waiting.size && messagesSent === this.sentBefore;
      if (now && (still || now === before)) return now;
      before = now;
    }
  }

  /** For each control that is shown, whether it is enabled. */
  list() {
    return this.#controls.map((control) => [nameOf(control), !control.disabled]);
  }

  /** Throws if any control could not be clicked. */
  reachAll() {
    for (const control of this.#controls) {
      control.scrollIntoView({ block: "center" });
      middleOf(control);
    }
  }

  /** Bring a control to the screen, and say how to operate it. */
  async approach(name) {
    const control = this.#controls.find((each) => nameOf(each) === name);
    control.scrollIntoView({ block: "center" });
    control.focus();
    await frame();
    this.before = await this.#rest();
    this.sentBefore = messagesSent;
    const { x, y } = middleOf(control);
    if (control.matches("canvas")) return { key: "ArrowDown" };
    if (control.matches("select")) return { key: control.selectedIndex ? "ArrowUp" : "ArrowDown" };
    if (control.matches("[type=range]"))
      return { key: control.value === "0" ? "ArrowRight" : "ArrowLeft" };
    return { x, y };
  }

  /** What has happened since `approach`. */
  async outcome() {
    const deadline = performance.now() + SERVER_MS;
    let changed = this.#look() !== this.before;
    for (let frames = 0; !changed; frames++) {
      const awaitsServer = messagesSent > this.sentBefore && performance.now() < deadline;
      if (frames >= FRAMES && !awaitsServer) break;
      await frame();
      changed = this.#look() !== this.before;
    }
    if (changed) await this.#rest();
    const errors = [...document.querySelectorAll(ERRORS)].filter(isShown).map((e) => e.innerText);
    const nonsense = this.root?.innerText.match(/NaN|undefined|Infinity|\[object/g);
    return { changed, errors: [...errors, ...(nonsense ?? [])], left: !this.root };
  }
};
