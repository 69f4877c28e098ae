// The history's lines. They stand still while someone selects among them.

const [list, filter, note] = ["history", "filter", "history-note"].map((id) => document.getElementById(id));
let latest = { lines: [] };
let isPointerDown = false;
let isBehind = false;

/** Takes the `lines`, or why they are `unavailable`. */
export function showHistory(history) {
  latest = history;
  isBehind = true;
  catchUp();
}

function catchUp() {
  if (!isBehind) return;
  const selection = getSelection();
  if (!selection.isCollapsed && selection.containsNode(list, true)) note.textContent = "New lines wait while text is selected.";
  else if (!isPointerDown) draw();
}

function draw() {
  const { lines = [], unavailable } = latest;
  const words = filter.value.toLowerCase().split(" ");
  const shown = lines.filter((line) => words.every((word) => line.toLowerCase().includes(word)));
  list.replaceChildren(...shown.map((textContent) => Object.assign(document.createElement("div"), { textContent })));
  if (unavailable) note.textContent = `Not shown: ${unavailable}`;
  else note.textContent = shown.length < lines.length ? `${shown.length} of the last ${lines.length} lines` : "";
  isBehind = false;
}

filter.addEventListener("input", draw);
document.addEventListener("selectionchange", catchUp);
list.addEventListener("pointerdown", (event) => (isPointerDown = event.button === 0));
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, () => {
    isPointerDown = false;
    catchUp();
  });
}
