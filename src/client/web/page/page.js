// The connection to the server, and showing what it sends.

import { followBuzzers } from "./buzzer.js";
import { giveKeyboardTo, letGoOfAll, listenToControls } from "./controls.js";

const RECONNECT_MS = 1000;
const FAILURE_MS = 5000;
const ANSWER_MS = 6000;
const LOST = "Lost the panel. Trying again… If it was started anew, open its new address.";
/** What the controls set on a picture, and the server knows nothing of. */
const OWN_ATTRIBUTES = ["data-held", "style"];
const HELP = {
  simulated: "Press or hold a key, or type the small character on it. Turn a knob by dragging it, or with the wheel or the arrow keys.",
  real: "This is a real panel. You can see it here, but not press its keys.",
};

const [panels, notice, time, help, history] = ["panels", "notice", "time", "help", "history"].map((id) => document.getElementById(id));
let socket;
let noticeTimer;
let answerTimer;

function connect() {
  socket = new WebSocket(new URL("socket", location.href.replace(/^http/, "ws")));
  socket.onmessage = (message) => show(JSON.parse(message.data));
  socket.onclose = reconnect;
}

function reconnect() {
  socket.onmessage = socket.onclose = null;
  socket.close();
  stopWaitingForAnswer();
  showTrouble(LOST);
  setTimeout(connect, RECONNECT_MS);
}

/** A network that has gone closes no socket, so silence after a command counts as a loss. */
function send(command) {
  if (socket.readyState !== WebSocket.OPEN) return;
  socket.send(JSON.stringify(command));
  answerTimer ??= setTimeout(reconnect, ANSWER_MS);
}

function stopWaitingForAnswer() {
  clearTimeout(answerTimer);
  answerTimer = undefined;
}

function show(update) {
  stopWaitingForAnswer();
  if (update.panels) showPanels(update.panels);
  if (update.trouble) showTrouble(`Lost the panel. ${update.trouble}`);
  if (update.history) showHistory(update.history);
  if (update.done && !document.body.classList.contains("lost")) {
    showNotice(`That did not work: ${update.done}`);
    noticeTimer = setTimeout(showNotice, FAILURE_MS, "");
  }
}

function showHistory({ lines, unavailable }) {
  const row = (textContent) => Object.assign(document.createElement("div"), { textContent });
  history.replaceChildren(...(lines ?? [`Not shown: ${unavailable}`]).map(row));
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
  help.textContent = time.hidden ? HELP.real : HELP.simulated;
  help.hidden = !time.hidden && !panels.querySelector("[data-action]");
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
listenToControls(send);
connect();
