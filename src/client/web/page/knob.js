// How far a drag or the wheel turns a knob. A positive number of detents is clockwise.

export const DEGREES_A_DETENT = 24;
const DRAGGED_PIXELS_A_DETENT = 16;
const WHEEL_PIXELS_A_DETENT = 40;
/** A pointer that stays this near to where it went down makes a click. */
const CLICK_PIXELS = 8;

let wheeled = 0;

/** Held by its rim, a knob follows the pointer round. Held by its middle, right and up are clockwise. */
export class Drag {
  constructor(knob, event) {
    this.knob = knob;
    this.box = knob.getBoundingClientRect();
    this.start = this.last = this.fromCentre(event);
    this.isByRim = Math.hypot(...this.start) > this.box.width / 4;
    this.isClick = true;
    this.partOfDetent = 0;
  }

  /** Gives the whole detents that this move completes. */
  moveTo(event) {
    const [from, to] = [this.last, this.fromCentre(event)];
    this.last = to;
    this.partOfDetent += this.isByRim ? this.detentsRound(from, to) : (to[0] - from[0] - to[1] + from[1]) / DRAGGED_PIXELS_A_DETENT;
    const detents = Math.trunc(this.partOfDetent);
    this.partOfDetent -= detents;
    if (detents || Math.hypot(to[0] - this.start[0], to[1] - this.start[1]) > CLICK_PIXELS) this.isClick = false;
    return detents;
  }

  /** Near the centre a short move sweeps a wide angle, so the angle counts for less there, and for nothing across it. */
  detentsRound([x0, y0], [x1, y1]) {
    const distances = Math.max(Math.hypot(x0, y0) * Math.hypot(x1, y1), (this.box.width / 3) ** 2);
    const sine = Math.max(-1, Math.min(1, (x0 * y1 - y0 * x1) / distances));
    return (Math.asin(sine) * 180) / Math.PI / DEGREES_A_DETENT;
  }

  fromCentre({ clientX, clientY }) {
    return [clientX - this.box.x - this.box.width / 2, clientY - this.box.y - this.box.height / 2];
  }
}

/** A notch of a wheel is one detent, however far it would scroll. A touchpad's small steps add up. */
export function wheeledDetents(event) {
  wheeled -= event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_PIXELS_A_DETENT);
  if (Math.abs(wheeled) < WHEEL_PIXELS_A_DETENT) return 0;
  const detents = Math.sign(wheeled);
  wheeled = 0;
  return detents;
}
