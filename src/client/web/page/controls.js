// Mouse, touch and keyboard on the keys, knobs and switches of the pictures.

const DEGREES_A_DETENT = 24;
const DRAGGED_PIXELS_A_DETENT = 16;
const WHEEL_PIXELS_A_DETENT = 40;
const STILL_HERE_MS = 1000;

const panels = document.getElementById("panels");
/** The key that each finger, mouse or key of the keyboard holds. */
const holds = new Map();
/** For each pointer on a knob, what takes its moves. */
const drags = new Map();
let send;
let wheeled = 0;

/** From here on, what the user does goes to `sendCommand`. */
export function listenToControls(sendCommand) {
  send = sendCommand;
  panels.addEventListener("pointerdown", pointerDown);
  addEventListener("pointermove", (event) => drags.get(event.pointerId)?.(event));
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, (event) => drags.delete(event.pointerId) || letGo(event.pointerId));
  }
  // A finger on a control must not scroll the page, and a long hold must not open a menu.
  for (const type of ["touchstart", "contextmenu"]) {
    panels.addEventListener(type, (event) => controlAt(event) && event.preventDefault(), { passive: false });
  }
  // A screen reader clicks without a pointer.
  panels.addEventListener("click", (event) => {
    if (event.pointerType || !controlAt(event)) return;
    work(controlAt(event), "click");
    letGo("click");
  });
  panels.addEventListener("wheel", wheel, { passive: false });
  panels.addEventListener("focusin", (event) => giveKeyboardTo(event.target.closest("[data-panel]")));
  addEventListener("keydown", keyDown);
  addEventListener("keyup", (event) => letGo(event.code || event.key));
  addEventListener("blur", letGoOfAll);
  document.addEventListener("visibilitychange", letGoOfAll);
  setInterval(() => holds.size && send({ action: "still-here" }), STILL_HERE_MS);
}

export function letGoOfAll() {
  [...holds.keys()].forEach(letGo);
  drags.clear();
}

/** Typed shortcuts go to this panel, or else to the first that has controls. */
export function giveKeyboardTo(panel = panels.querySelector(".has-keyboard")) {
  panel ??= panels.querySelector("[data-action]")?.closest("[data-panel]");
  for (const each of panels.children) each.classList.toggle("has-keyboard", each === panel);
}

function controlAt(event) {
  return event.target.closest("[data-action]");
}

function command(action, control, details = {}) {
  send({ action, panel: control.closest("[data-panel]")?.dataset.panel ?? "", name: control.dataset.name, ...details });
}

function work(control, holder) {
  const { action } = control.dataset;
  if (action === "turn" || holds.has(holder)) return;
  if (action === "flip") return command("flip", control, { on: control.getAttribute("aria-checked") !== "true" });
  if (!control.hasAttribute("data-held")) command(action === "hold" ? "down" : "press", control);
  control.toggleAttribute("data-held", true);
  holds.set(holder, control);
}

function letGo(holder) {
  const control = holds.get(holder);
  if (!holds.delete(holder) || [...holds.values()].includes(control)) return;
  control.removeAttribute("data-held");
  if (control.dataset.action === "hold") command("up", control);
}

/** A positive number of detents is clockwise. */
function turn(knob, detents) {
  const pointer = knob.querySelector(".pointer");
  pointer.style.rotate = `${(parseFloat(pointer.style.rotate) || 0) + detents * DEGREES_A_DETENT}deg`;
  for (let count = Math.abs(detents); count > 0; count--) {
    command("press", knob, { name: detents > 0 ? knob.dataset.forth : knob.dataset.back });
  }
}

function pointerDown(event) {
  const control = controlAt(event);
  if (!control || event.button !== 0) return;
  giveKeyboardTo(control.closest("[data-panel]"));
  if (control.dataset.action === "turn") drags.set(event.pointerId, dragOf(control, event));
  else work(control, event.pointerId);
}

/** Held by its rim, a knob follows the pointer round. Held by its middle, right and up are clockwise. */
function dragOf(knob, start) {
  const box = knob.getBoundingClientRect();
  const fromCentre = (event) => [event.clientX - box.x - box.width / 2, event.clientY - box.y - box.height / 2];
  const isByRim = Math.hypot(...fromCentre(start)) > box.width / 4;
  const inDetents = ([x, y]) => (isByRim ? (Math.atan2(y, x) * 180) / Math.PI / DEGREES_A_DETENT : (x - y) / DRAGGED_PIXELS_A_DETENT);
  let reached = inDetents(fromCentre(start));
  return (event) => {
    let moved = inDetents(fromCentre(event)) - reached;
    const circle = 360 / DEGREES_A_DETENT;
    if (isByRim) moved -= circle * Math.round(moved / circle);
    reached += Math.trunc(moved);
    turn(knob, Math.trunc(moved));
  };
}

/** A notch of a wheel is one detent, however far it would scroll. A touchpad's small steps add up. */
function wheel(event) {
  const knob = controlAt(event);
  if (knob?.dataset.action !== "turn") return;
  event.preventDefault();
  wheeled -= event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_PIXELS_A_DETENT);
  if (Math.abs(wheeled) < WHEEL_PIXELS_A_DETENT) return;
  turn(knob, Math.sign(wheeled));
  wheeled = 0;
}

function keyDown(event) {
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  const focused = controlAt(event);
  const controls = [...panels.querySelectorAll(".has-keyboard [data-action]")];
  const detents = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
  const knob = [focused, ...controls].find((control) => control?.dataset.action === "turn");
  const withShortcut = (character) => controls.find((control) => control.getAttribute("aria-keyshortcuts") === character);
  const control = [" ", "Enter"].includes(event.key) ? focused : (withShortcut(event.key) ?? withShortcut(event.key.toUpperCase()));
  // Elsewhere on the page, the arrows still scroll.
  if (detents && knob && (focused || event.target === document.body)) turn(knob, detents);
  else if (!control) return;
  else if (!event.repeat) work(control, event.code || event.key);
  event.preventDefault();
}
