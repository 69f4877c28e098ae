// Mouse, touch and keyboard on the keys, knobs and switches of the pictures.

import { send } from "./connection.js";
import { DEGREES_A_DETENT, Drag, wheeledDetents } from "./knob.js";

const STILL_HERE_MS = 1000;
/** A browser sends a pointer's click within this time of its coming up. */
const CLICK_DELAY_MS = 500;

const panels = document.getElementById("panels");
/** The key that each finger, mouse or key of the keyboard holds. */
const holds = new Map();
/** The `Drag` of each pointer that is on a knob. */
const drags = new Map();
let lastPointerUp = {};

export function listenToControls() {
  panels.addEventListener("pointerdown", pointerDown);
  addEventListener("pointermove", pointerMove);
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, pointerUp);
  // A finger on a control must not scroll the page, and a long hold must not open a menu.
  for (const type of ["touchstart", "contextmenu"]) {
    panels.addEventListener(type, (event) => controlAt(event) && event.preventDefault(), { passive: false });
  }
  panels.addEventListener("click", click);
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
  return event.target.closest?.("[data-action]");
}

function command(action, control, details = {}) {
  send({ action, panel: control.closest("[data-panel]")?.dataset.panel ?? "", name: control.dataset.name, ...details });
}

function work(control, holder) {
  const { action } = control.dataset;
  if (holds.has(holder)) return;
  if (action === "turn") return push(control, holder);
  if (action === "flip") return command("flip", control, { on: control.getAttribute("aria-checked") !== "true" });
  if (!control.hasAttribute("data-held")) command(action === "hold" ? "down" : "press", control);
  control.toggleAttribute("data-held", true);
  holds.set(holder, control);
}

/** Holds the key that is this knob's button, if it has one. */
function push(knob, holder) {
  const keys = [...knob.closest("[data-panel]").querySelectorAll("[data-name]")];
  const button = keys.find((key) => key.dataset.name === knob.dataset.push);
  if (button) work(button, holder);
}

function tap(control) {
  work(control, "tap");
  letGo("tap");
}

function letGo(holder) {
  const control = holds.get(holder);
  if (!holds.delete(holder) || [...holds.values()].includes(control)) return;
  control.removeAttribute("data-held");
  if (control.dataset.action === "hold") command("up", control);
}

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
  if (control.dataset.action === "turn") drags.set(event.pointerId, new Drag(control, event));
  else work(control, event.pointerId);
}

function pointerMove(event) {
  const drag = drags.get(event.pointerId);
  if (drag) turn(drag.knob, drag.moveTo(event));
}

function pointerUp(event) {
  const drag = drags.get(event.pointerId);
  drags.delete(event.pointerId);
  if (drag?.isClick && event.type === "pointerup") tap(drag.knob);
  letGo(event.pointerId);
  lastPointerUp = { control: controlAt(event), time: event.timeStamp };
}

/** A screen reader clicks without a pointer. In older browsers, no click says whether a pointer has made it. */
function click(event) {
  const control = controlAt(event);
  const isByPointer = event.pointerType || (control === lastPointerUp.control && event.timeStamp < lastPointerUp.time + CLICK_DELAY_MS);
  if (control && !isByPointer) tap(control);
}

function wheel(event) {
  const knob = controlAt(event);
  if (knob?.dataset.action !== "turn") return;
  event.preventDefault();
  turn(knob, wheeledDetents(event));
}

function keyDown(event) {
  if (event.ctrlKey || event.altKey || event.metaKey || event.target.matches("input")) return;
  const focused = controlAt(event);
  const controls = [...panels.querySelectorAll(".has-keyboard [data-action]")];
  const detents = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
  const knob = [focused, ...controls].find((control) => control?.dataset.action === "turn");
  const withShortcut = (character) => controls.find((control) => control.getAttribute("aria-keyshortcuts") === character);
  const control = [" ", "Enter"].includes(event.key) ? focused : (withShortcut(event.key) ?? withShortcut(event.key.toUpperCase()));
  // In the history, the arrows still scroll.
  if (detents && knob && event.target.id !== "history") turn(knob, detents);
  else if (!control) return;
  else if (!event.repeat) work(control, event.code || event.key);
  event.preventDefault();
}
