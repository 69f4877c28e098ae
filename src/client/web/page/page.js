// Shows what the server sends.

import { followBuzzers } from "./buzzer.js";
import { send, stayConnected } from "./connection.js";
import { giveKeyboardTo, letGoOfAll, listenToControls } from "./controls.js";
import { showHistory } from "./history.js";

const FAILURE_MS = 5000;
/** What the controls set on a picture, and the server knows nothing of. */
const OWN_ATTRIBUTES = ["data-held", "style"];

const [panels, notice, time, help, realHelp] = ["panels", "notice", "time", "help", "real-help"].map((id) => document.getElementById(id));
let noticeTimer;
let sentWidth;

/** The server lays the keys out for this width, since a picture that is scaled down has keys too small to hit. */
function sendWidth() {
  sentWidth = panels.clientWidth;
  send({ action: "fit", width: sentWidth });
}

function show(update) {
  if (update.panels) showPanels(update.panels);
  if (update.trouble) showTrouble(`Lost the panel. ${update.trouble}`);
  if (update.ended) showTrouble(update.ended);
  if (update.history) showHistory(update.history);
  if (update.done && !document.body.classList.contains("lost")) {
    showNotice(`That did not work: ${update.done}`);
    noticeTimer = setTimeout(showNotice, FAILURE_MS, "");
  }
}

function showNotice(text) {
  clearTimeout(noticeTimer);
  if (notice.textContent !== text) notice.textContent = text;
}

function showTrouble(text) {
  document.body.classList.add("lost");
  showNotice(text);
  letGoOfAll();
  followBuzzers([]);
}

function showPanels(shown) {
  if (document.body.classList.contains("lost") || !panels.children.length) showNotice("");
  document.body.classList.remove("lost");
  const frames = shown.map(({ name, svg }) => {
    const frame = [...panels.children].find((each) => each.dataset.panel === name) ?? document.createElement("div");
    frame.dataset.panel = name;
    if (svg) draw(frame, svg);
    return frame;
  });
  if (frames.length !== panels.children.length || frames.some((frame, index) => frame !== panels.children[index])) {
    panels.replaceChildren(...frames);
    document.title = `${shown.map(({ name }) => name).join(", ")} - segpanel`;
  }
  giveKeyboardTo();
  time.hidden = !shown.every((panel) => panel.isSimulated);
  realHelp.hidden = !time.hidden;
  for (const line of help.children) line.hidden = !panels.querySelector(line.dataset.about);
  followBuzzers(shown);
}

/** Keeps the elements where it can, since a finger, the focus or a screen reader may be on one. */
function draw(frame, svg) {
  const template = document.createElement("template");
  template.innerHTML = svg;
  const [fresh, old] = [template.content, frame].map((parent) => [...parent.querySelectorAll("*")]);
  const outline = (elements) => elements.map((element) => `${element.tagName} ${element.dataset.name}`).join();
  if (outline(fresh) !== outline(old)) {
    letGoOfAll();
    return frame.replaceChildren(template.content);
  }
  fresh.forEach((element, index) => {
    for (const { name, value } of element.attributes) {
      if (old[index].getAttribute(name) !== value) old[index].setAttribute(name, value);
    }
    for (const name of old[index].getAttributeNames()) {
      if (!element.hasAttribute(name) && !OWN_ATTRIBUTES.includes(name)) old[index].removeAttribute(name);
    }
    if (!element.children.length && old[index].textContent !== element.textContent) old[index].textContent = element.textContent;
  });
}

time.addEventListener("click", ({ target }) => {
  const seconds = Number(target.dataset.seconds);
  if (seconds) send({ action: "advance", panel: panels.firstChild.dataset.panel, seconds });
});
new ResizeObserver(() => panels.clientWidth !== sentWidth && sendWidth()).observe(panels);
listenToControls();
stayConnected({ opened: sendWidth, updated: show, lost: showTrouble });
