// What only the browser can do: edit text, send forms, keep the focus, and warn before a loss.
"use strict";

const TYPING_PAUSE = 40; // Milliseconds. A key that is held down repeats faster.
const UNDO_PAUSE = 700; // Keys that come closer together are undone as one.
const byId = (id) => document.getElementById(id);
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const editor = byId("text").querySelector("textarea"), backdrop = editor.previousElementSibling;
const file = { name: "", saved: "", canSave: false };
let revision = 0, typedAt = 0, gesture = 0, typing = null, parameters = [];

const isUnsaved = () => editor.value !== file.saved && editor.value !== "";
const hasEntries = () => [...document.querySelectorAll("[data-entry]")].some((box) => box.value);
const warn = (text) => { byId("local-notice").textContent = text; };

function sendText() {
  if (typing === null) return;
  clearTimeout(typing);
  typing = null;
  Shiny.setInputValue("typed", [editor.value, revision, gesture], { priority: "event" });
}

function send(name, value) {
  sendText();
  Shiny.setInputValue(name, value, { priority: "event" });
}

function showState() {
  const text = isUnsaved() ? "● Unsaved edits" : "";
  if (byId("unsaved").textContent !== text) byId("unsaved").textContent = text;
}

function markSaved(text) {
  file.saved = text;
  showState();
}

// The text

// The parts are, in turn: plain text, a quotation, a comment and a key.
const PARTS = /("[^"]*"(?!:)|(?<!\w)'[^']*'(?!:))|((?<!\S)#.*)|([^\s,:#[{-][^,:#[{]{0,80}(?=:(?:\s|$)))/;

function showText() {
  const lines = editor.value.split("\n");
  while (backdrop.children.length > lines.length) backdrop.lastChild.remove();
  lines.forEach((text, k) => {
    const line = backdrop.children[k] ?? backdrop.appendChild(element("div"));
    if (line.textContent === text) return;
    const parts = text.split(PARTS).map((part, n) => part && element("span", {
      textContent: part, className: ["", "", "comment", "key"][n % 4],
    }));
    line.replaceChildren(...parts.filter(Boolean));
  });
  showState();
}

editor.addEventListener("input", () => {
  if (Date.now() - typedAt > UNDO_PAUSE) gesture += 1;
  typedAt = Date.now();
  clearTimeout(typing);
  typing = setTimeout(sendText, TYPING_PAUSE);
  showText();
});

editor.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  const line = editor.value.slice(0, editor.selectionStart).split("\n").pop();
  const indent = line.match(/^ */)[0] + (line.endsWith(":") ? "  " : "");
  document.execCommand("insertText", false, `\n${indent}`); // Unlike others, this keeps Ctrl-Z.
});

function goToLine(line) {
  const end = editor.value.split("\n").slice(0, line).join("\n").length;
  editor.focus({ preventScroll: true });
  editor.setSelectionRange(end, end);
  backdrop.children[line - 1]?.scrollIntoView({ block: "nearest" });
}

function markLines() {
  const places = [...byId("problems").querySelectorAll("[data-goto]")];
  const flawed = new Set(places.map((place) => Number(place.dataset.goto)));
  [...backdrop.children].forEach((line, k) => line.classList.toggle("flawed", flawed.has(k + 1)));
}

function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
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

function contents(box) {
  const [upload] = box.files, most = Number(box.dataset.most);
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    const refused = (reason) => {
      box.value = ""; // Or it would stand in the way of all else in its form.
      reject(`${upload.name} ${reason}`);
    };
    if (upload.size > most) return refused(`is over the limit of ${most / 1e6} MB.`);
    reader.onload = () => resolve({ name: upload.name, data: reader.result.split("base64,")[1] ?? "" });
    reader.onerror = () => refused("has changed since it was chosen, or cannot be read. Choose it again.");
    reader.readAsDataURL(upload);
  });
}

function entriesOf(form) {
  const boxes = [...form.elements].filter((box) => box.name && !box.files && box.name !== "action");
  const value = (box) => (box.type === "checkbox" && !box.checked ? "" : box.value);
  return Object.fromEntries(boxes.map((box) => [box.name, value(box)]));
}

function refuse(form, reason) {
  form.querySelector(".refused")?.remove();
  form.prepend(element("p", { textContent: `✗ ${reason}`, className: "problem refused", role: "alert" }));
  form.firstChild.scrollIntoView({ block: "nearest" });
}

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target, sent = { ...entriesOf(form), action: event.submitter?.value ?? "", at: Date.now() };
  const losses = [isUnsaved() && "the unsaved edits", hasEntries() && "the entries under Test and Power"];
  const lost = losses.filter(Boolean).join(" and ");
  if ("startsClean" in form.dataset && lost && !confirm(`Discard ${lost}?`)) return;
  form.querySelector(".refused")?.remove();
  try {
    for (const box of form.querySelectorAll("[type=file]")) {
      if (box.files.length) sent[box.name] = await contents(box);
    }
    send(form.dataset.send, sent);
    if (form.elements.action) form.closest(".columns")?.classList.remove("changed");
  } catch (reason) {
    refuse(form, reason);
  }
});

function setBox(box, value) {
  box.value = value;
  box.dispatchEvent(new Event("input", { bubbles: true }));
}

const actions = {
  downloadText,
  downloadFigure,
  close: (button) => button.closest("dialog").close(),
  clear: (button) => setBox(button.parentElement.querySelector("input"), ""),
};

document.addEventListener("click", ({ target, detail: clicks }) => {
  const button = target.closest("button"), node = target.closest("[data-clicks] [data-hypothesis]");
  if (clicks > 1 && button?.closest(".question")) return; // It came up under a double click.
  button?.closest("details")?.closest(".columns")?.classList.add("changed"); // As by clearing boxes.
  if (node) send(node.closest("[data-clicks]").dataset.clicks, node.dataset.hypothesis);
  else if (button?.dataset.send) send(button.dataset.send, JSON.parse(button.value));
  else if (button?.dataset.goto) goToLine(Number(button.dataset.goto));
  else if (button?.dataset.does) actions[button.dataset.does](button);
  else if (target.files) setBox(target, ""); // Else the same file, chosen again, would be no change.
});

// Numbers from a spreadsheet fill the boxes from this one on, and each blank cell empties its box.
// Any other block goes whole to the reader of tables, which goes by the names.
const NUMBER = /^\s*(NA|[-−+<>≤≥=\s\d.,/%()]|(?<=\d)e)*$/i, P_HEADING = /^p([ ._-]?val(ue)?s?)?$/i;

document.addEventListener("paste", (event) => {
  const { target } = event, cell = target.closest("td"), text = event.clipboardData.getData("text");
  if (!cell || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const below = [...cell.closest("tbody").rows].slice(cell.parentElement.sectionRowIndex);
  const block = text.replace(/\r?\n$/, "").split(/\r?\n/).map((line) => line.split("\t"));
  const headings = [...cell.closest("table").tHead.rows[0].cells].slice(cell.cellIndex);
  const named = (word) => word.trim().replace(P_HEADING, "p").toLowerCase();
  if (block[0].every((word, k) => named(word) === headings[k]?.textContent.trim().toLowerCase())) block.shift();
  const boxes = block.map((words, row) => words.map((_, k) => below[row]?.cells[cell.cellIndex + k]?.querySelector("input")));
  const table = target.closest(".side").querySelector("[name=pasted]");
  if (block.flat().every((word) => NUMBER.test(word))) {
    if (!boxes.flat().every(Boolean)) return refuse(target.form, "The pasted cells do not fit from that box on.");
    boxes.flat().forEach((box, k) => { box.value = block.flat()[k].trim(); });
    setBox(target, target.value);
  } else if (table) {
    table.closest("details").open = true;
    setBox(table, text);
    table.form.requestSubmit();
  } else {
    refuse(target.form, "Paste numbers alone, in the order of the table.");
  }
});

document.addEventListener("input", ({ target }) => {
  const { form, dataset } = target;
  if (dataset.parameter) {
    target.nextElementSibling.textContent = target.value;
    send("slide", [dataset.parameter, target.value]);
  } else if ("zoom" in dataset) {
    document.body.classList.toggle("enlarged", target.checked);
  } else if (form) {
    form.querySelector(":is(.refused, .question)")?.remove();
    target.closest(".columns")?.classList.add("changed");
    if (dataset.excludes && target.value) form.elements[dataset.excludes].value = "";
    if (form.dataset.entered) send(form.dataset.entered, entriesOf(form));
    if ("submits" in dataset && target.value) form.requestSubmit();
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

let focused = null, handleNumber = -1;
const handles = () => [...document.querySelectorAll(".handle[tabindex]")];

document.addEventListener("focusin", ({ target }) => {
  if (!target.closest("dialog")) [focused, handleNumber] = [target, handles().indexOf(target)];
});

function restoreFocus() {
  if (!focused || document.activeElement !== document.body || document.querySelector("dialog[open]")) return;
  const identity = (each) => JSON.stringify([each.name, each.dataset.send && each.value, each.dataset]);
  const twins = [...document.querySelectorAll("[name], button[data-send], [data-parameter]"), ...handles()];
  // A node that was renamed or removed leaves the focus to the one in its place.
  const twin = twins.find((each) => identity(each) === identity(focused)) ?? handles()[handleNumber];
  twin?.focus({ preventScroll: true });
}

const afterDrawing = {
  problems: markLines,
  sliders: moveSliders,
  dialog: () => document.querySelector("dialog")?.showModal(),
};
for (const id of [...Object.keys(afterDrawing), "outline", "levels", "badge", "figure", "p_grid", "effect_grid"]) {
  new MutationObserver(() => {
    afterDrawing[id]?.();
    restoreFocus();
  }).observe(byId(id), { childList: true });
}
new MutationObserver(() => {
  document.querySelector("dialog [role=alert] .problem")?.scrollIntoView({ block: "nearest" });
}).observe(byId("dialog"), { childList: true, subtree: true });

// What the server says

Shiny.addCustomMessageHandler("text", (said) => {
  byId("undo").disabled = !said.undo;
  if (said.revision === revision) return;
  clearTimeout(typing);
  [editor.value, revision, typing] = [said.text, said.revision, null];
  showText();
});
Shiny.addCustomMessageHandler("opened", ({ name, text, save }) => {
  [file.name, file.canSave] = [name, save];
  byId("file-name").textContent = name;
  byId("save-file").hidden = !save;
  document.title = `${name} – fbcompile`;
  for (const form of document.querySelectorAll("main form")) form.reset();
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
  if (isUnsaved() || hasEntries()) event.preventDefault();
});
