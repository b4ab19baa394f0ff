// What only the browser can do: send forms, keep the focus, undo, and warn before edits are lost.
"use strict";

const TYPING_PAUSE = 120; // Milliseconds.
const UNDO_PAUSE = 700; // Changes that come closer together are undone as one.
const byId = (id) => document.getElementById(id);
const editor = byId("text");
const file = { name: "", saved: "", canSave: false };
let earlier = [], current = "", changedAt = 0, typing, parameters = [];

const isUnsaved = () => editor.value !== file.saved && editor.value !== "";
const warn = (text) => { byId("local-notice").textContent = text; };

function sendText() {
  clearTimeout(typing);
  editor.dispatchEvent(new CustomEvent("bslibCodeEditorUpdate"));
}

function send(name, value) {
  sendText();
  Shiny.setInputValue(name, value, { priority: "event" });
}

function showState() {
  const text = isUnsaved() ? "● Unsaved edits" : "";
  if (byId("unsaved").textContent !== text) byId("unsaved").textContent = text;
  byId("undo").disabled = !earlier.length;
}

function markSaved(text) {
  file.saved = text;
  showState();
}

// The text

editor.addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(sendText, TYPING_PAUSE);
});

editor.addEventListener("bslibCodeEditorUpdate", () => {
  if (editor.value !== current) {
    if (Date.now() - changedAt > UNDO_PAUSE || !earlier.length) earlier.push(current);
    [current, changedAt] = [editor.value, Date.now()];
  }
  editor.querySelector("textarea")?.setAttribute("aria-label", "The strategy as text");
  showState();
});

// The editor would keep Tab for itself, and a keyboard could not leave it.
editor.addEventListener("keydown", (event) => {
  if (event.key === "Tab") event.stopPropagation();
}, true);

function undo() {
  sendText();
  editor.value = current = earlier.pop() ?? current;
  changedAt = 0;
  sendText();
}

function goToLine(line) {
  const area = editor.querySelector("textarea"), lines = editor.value.split("\n");
  const end = lines.slice(0, line).join("\n").length;
  area.focus();
  area.setSelectionRange(end, end);
  editor.querySelector(`.pce-line[data-line="${line}"]`)?.scrollIntoView({ block: "nearest" });
}

function markLines() {
  const places = [...byId("problems").querySelectorAll("[data-goto]")];
  const flawed = new Set(places.map((place) => place.dataset.goto));
  for (const line of editor.querySelectorAll(".pce-line")) {
    line.classList.toggle("flawed", flawed.has(line.dataset.line));
  }
}

function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

// It needs no server, so the edits can be kept even after that has stopped.
function downloadText() {
  const isJson = editor.value.trimStart().startsWith("{");
  download(isJson ? file.name : file.name.replace(/\.json$/i, ".yaml"), editor.value);
  if (!file.canSave) markSaved(editor.value);
}

function downloadFigure() {
  const figure = byId("what_if_figure").querySelector("svg");
  if (figure) download("what-if.svg", new XMLSerializer().serializeToString(figure));
}

// Forms and buttons

function contents(upload) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: upload.name, data: reader.result.split("base64,")[1] ?? "" });
    reader.onerror = () => reject(`${upload.name} cannot be read. If it has changed, choose it again.`);
    reader.readAsDataURL(upload);
  });
}

async function fieldsOf(form, action) {
  const sent = { action, at: Date.now() };
  for (const [name, value] of new FormData(form)) {
    if (typeof value === "string") sent[name] = value;
    else if (value.name) {
      const most = Number(form.elements[name].dataset.most);
      if (value.size > most) throw `${value.name} is over the limit of ${most / 1e6} MB.`;
      sent[name] = await contents(value);
    }
  }
  return sent;
}

function refuse(form, reason) {
  const note = { textContent: `✗ ${reason}`, className: "problem refused", role: "alert" };
  form.querySelector(".refused")?.remove();
  form.prepend(Object.assign(document.createElement("p"), note));
  form.firstChild.scrollIntoView({ block: "nearest" });
}

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  if ("replacesText" in form.dataset && isUnsaved() && !confirm("Discard the unsaved edits?")) return;
  form.querySelector(".refused")?.remove();
  try {
    send(form.dataset.send, await fieldsOf(form, event.submitter?.value ?? ""));
    form.closest(".columns")?.classList.remove("changed");
  } catch (reason) {
    refuse(form, reason);
  }
});

const actions = { undo, downloadText, downloadFigure, close: (button) => button.closest("dialog").close() };

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button"), node = target.closest("[data-clicks] [data-hypothesis]");
  if (node) send(node.closest("[data-clicks]").dataset.clicks, node.dataset.hypothesis);
  else if (button?.dataset.send) send(button.dataset.send, JSON.parse(button.value));
  else if (button?.dataset.goto) goToLine(Number(button.dataset.goto));
  else if (button?.dataset.does) actions[button.dataset.does](button);
});

// A column of numbers from a spreadsheet fills the boxes downwards. Any other block goes whole to
// the form's box for a table, whose reader goes by the names.
document.addEventListener("paste", (event) => {
  const { target } = event, cell = target.closest("td"), text = event.clipboardData.getData("text");
  if (!cell || !/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  const row = cell.parentElement, rows = [...row.parentElement.rows].slice(row.sectionRowIndex);
  const lines = text.trimEnd().split(/\r?\n/), whole = target.form.elements.pasted;
  if (lines.length <= rows.length && lines.every((line) => /^(NA|[-−+<≤ \d.,/%e]*)$/i.test(line))) {
    lines.forEach((line, k) => { rows[k].cells[cell.cellIndex].querySelector("input").value = line; });
  } else if (whole) {
    [whole.closest("details").open, whole.value] = [true, text];
    whole.focus();
  } else {
    return refuse(target.form, "Paste one column of numbers, in the order of the table.");
  }
  target.dispatchEvent(new Event("input", { bubbles: true }));
});

document.addEventListener("input", ({ target }) => {
  if (target.dataset.parameter) {
    target.nextElementSibling.textContent = target.value;
    send("slide", [target.dataset.parameter, target.value]);
  } else if ("zoom" in target.dataset) {
    document.body.classList.toggle("enlarged", target.checked);
  } else if (target.form) {
    target.closest(".columns")?.classList.add("changed");
  }
});

document.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "s") {
    event.preventDefault();
    file.canSave ? send("save", "") : downloadText();
  }
  // Enter means the button of the field's own section, not the form's first.
  const own = event.target.closest("details")?.querySelector("button[name=action]");
  if (own && event.key === "Enter" && event.target.matches("input:not([type=file])")) {
    event.preventDefault();
    own.click();
  }
});

function moveSliders() {
  for (const slider of document.querySelectorAll("[data-parameter]")) {
    const [, text, number] = parameters.find(([name]) => name === slider.dataset.parameter) ?? [];
    slider.nextElementSibling.textContent = text || "no value yet";
    if (number != null && slider !== document.activeElement) slider.value = number;
  }
}

// The focus goes back to a control that was drawn again, or that opened a dialog.

let focused = null;

document.addEventListener("focusin", ({ target }) => {
  if (!target.closest("dialog")) focused = target;
});

function restoreFocus() {
  if (!focused || document.activeElement !== document.body || document.querySelector("dialog[open]")) return;
  const identity = (each) => [each.dataset.send && each.value, each.dataset.send, each.dataset.parameter].join();
  const twins = [...document.querySelectorAll("button[data-send], [data-parameter]")];
  const twin = twins.find((each) => identity(each) === identity(focused));
  twin?.focus({ preventScroll: true });
}

const afterDrawing = {
  problems: markLines,
  sliders: moveSliders,
  dialog: () => document.querySelector("dialog")?.showModal(),
};
for (const id of [...Object.keys(afterDrawing), "outline", "levels", "badge"]) {
  new MutationObserver(() => {
    afterDrawing[id]?.();
    restoreFocus();
  }).observe(byId(id), { childList: true });
}

// What the server says

Shiny.addCustomMessageHandler("opened", ({ name, text, save }) => {
  [file.name, file.canSave, earlier, current] = [name, save, [], text];
  byId("file-name").textContent = name;
  byId("save-file").hidden = !save;
  document.title = `${name} – fbcompile`;
  markSaved(text);
});
Shiny.addCustomMessageHandler("saved", ({ text }) => markSaved(text));
Shiny.addCustomMessageHandler("parameters", ({ values }) => {
  parameters = values;
  moveSliders();
});

$(document).on("shiny:disconnected", () => {
  warn("fbcompile has stopped, so nothing here is current. Download text still keeps your edits.");
});

window.addEventListener("beforeunload", (event) => {
  if (isUnsaved()) event.preventDefault();
});
