// The socket to the server. A network that has gone closes no socket, so silence counts as a loss too.

/** After this long without an update, the page asks for one. */
const QUIET_MS = 2000;
/** A busy server still answers within 2 s. */
const ANSWER_MS = 4000;
const RETRY_MS = 1000;
const LOST = "Lost the connection to segpanel. Trying again…";
const RESTARTED = "segpanel has been started anew. Open the new address that it printed.";

let listener;
let socket;
/** For whatever the connection does next, unless an update comes first. */
let timer;

/** Calls `opened()` for each new socket, `updated(update)` and `lost(sentence)`, until the server says that it ends. */
export function stayConnected(callbacks) {
  listener = callbacks;
  connect();
}

export function send(command) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(command));
}

function after(milliseconds, action) {
  clearTimeout(timer);
  timer = setTimeout(action, milliseconds);
}

function connect() {
  socket = new WebSocket(new URL("socket", location.href.replace(/^http/, "ws")));
  socket.onopen = listener.opened;
  socket.onmessage = (message) => receive(JSON.parse(message.data));
  socket.onclose = lose;
  after(ANSWER_MS, lose);
}

function receive(update) {
  if (update.ended) disconnect();
  else after(QUIET_MS, askForAnswer);
  listener.updated(update);
}

function askForAnswer() {
  send({ action: "still-here" });
  after(ANSWER_MS, lose);
}

function disconnect() {
  clearTimeout(timer);
  socket.onopen = socket.onmessage = socket.onclose = null;
  socket.close();
}

function lose() {
  disconnect();
  listener.lost(LOST);
  after(RETRY_MS, lookForServer);
}

/** A plain request tells a refusal from silence. Firefox also waits ever longer after each socket that has failed. */
async function lookForServer() {
  const request = new AbortController();
  after(ANSWER_MS, () => request.abort());
  const response = await fetch(".", { method: "HEAD", signal: request.signal }).catch(() => null);
  if (response?.ok) return connect();
  listener.lost(response?.status === 403 ? RESTARTED : LOST);
  after(RETRY_MS, lookForServer);
}
