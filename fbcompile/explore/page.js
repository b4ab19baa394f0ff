"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const hypotheses = data.hypotheses;
// A state gives each hypothesis the place of its level, or -1 if it is rejected.
const keyOf = (flags) => flags.map(Number).join("");
const states = new Map(data.states.map((state) => [keyOf(state.map((k) => k < 0)), state]));
const stateOf = (rejected) => states.get(keyOf(hypotheses.map((_, i) => rejected.includes(i))));
const canFall = (i, state) => state[i] >= 0 && hypotheses[i].levels[state[i]].testable;
let rejected = [];

function add(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

// Those of `wanted` that alpha still reaches, once another is taken back.
function reachable(wanted, fallen = []) {
  const next = wanted.find((i) => canFall(i, stateOf(fallen)));
  return next === undefined ? fallen : reachable(wanted, [...fallen, ...hypotheses[next].node]);
}

function toggle(i) {
  const { name, node } = hypotheses[i];
  if (rejected.includes(i)) {
    show(reachable(rejected.filter((other) => !node.includes(other))));
  } else if (canFall(i, stateOf(rejected))) {
    show([...rejected, ...node]);
  } else {
    say(`${name} holds no α yet. Reject what comes before it.`);
  }
}

function say(text) {
  document.getElementById("status").textContent = text;
}

function show(fallen) {
  const before = stateOf(rejected);
  const now = stateOf(fallen);
  const raised = [];
  rejected = fallen;
  hypotheses.forEach((hypothesis, i) => {
    const level = hypothesis.levels[now[i]];
    const earlier = before[i] >= 0 && now[i] > before[i] ? hypothesis.levels[before[i]] : null;
    const look = !level ? "rejected" : earlier ? "raised" : level.testable ? "open" : "waiting";
    showRow(rows[i], level, earlier, look);
    for (const place of places[i]) showPlace(place, level, look);
    if (earlier) raised.push(hypothesis.name);
  });
  const more = raised.length ? ` More α for ${raised.join(", ")}.` : "";
  say(`${fallen.length} of ${hypotheses.length} rejected.${more}`);
}

function showRow(row, level, earlier, look) {
  const [heading, amount, ...bounds] = row.cells;
  row.className = look;
  heading.firstChild.setAttribute("aria-pressed", !level);
  amount.replaceChildren();
  add(amount, "b", level ? level.text : "✓ rejected");
  if (earlier) add(amount, "small", `▲ from ${earlier.text}`);
  bounds.forEach((cell, column) => {
    const [first, ...others] = level?.boundaries[column] ?? ["–"];
    cell.textContent = first;
    for (const line of others) add(cell, "small", line);
  });
}

function showPlace({ group, text, lead }, level, look) {
  group.dataset.look = look;
  if (text) text.textContent = level ? lead + level.short : lead.replace(/at $/, "") + "✓";
}

// Where a hypothesis is in the figure, and the text there that ends in its level.
function placeOf(group) {
  const text = [...group.querySelectorAll("text")].findLast((each) =>
    each.textContent.endsWith(data.blank),
  );
  group.dataset.kind = group.querySelector("rect") ? "node" : "line";
  return { group, text, lead: text?.textContent.slice(0, -data.blank.length) };
}

// The text was fitted to the blank. If it goes on from a name, its start must stay put.
function loosen({ text, lead }) {
  if (lead && text.getAttribute("text-anchor") === "middle") {
    text.setAttribute("x", text.getAttribute("x") - text.getAttribute("textLength") / 2);
    text.removeAttribute("text-anchor");
  }
  text?.removeAttribute("textLength");
}

const table = document.querySelector("table");
const header = table.createTHead().insertRow();
for (const text of ["Hypothesis", "Level", ...data.looks]) add(header, "th", text).scope = "col";
const body = table.createTBody();
const rows = hypotheses.map(({ name, label }, i) => {
  const row = body.insertRow();
  const heading = add(row, "th");
  heading.scope = "row";
  add(heading, "button", name).addEventListener("click", () => toggle(i));
  if (label) add(heading, "small", label);
  while (row.cells.length < header.cells.length) row.insertCell();
  return row;
});

const groups = [...document.querySelectorAll("figure [data-hypothesis]")];
const places = hypotheses.map(({ name }, i) => {
  const own = groups.filter((group) => group.dataset.hypothesis === name);
  for (const group of own) {
    group.addEventListener("click", (event) => {
      event.stopPropagation(); // Co-primary hypotheses share a node.
      toggle(i);
    });
  }
  return own.map(placeOf);
});
places.flat().forEach(loosen);

// The figure goes beside the table if both are legible there.
const main = document.querySelector("main");
main.style.setProperty("--looks", data.looks.length);
main.style.setProperty("--drawn", main.querySelector("svg")?.viewBox.baseVal.width ?? 400);

document.getElementById("restart").addEventListener("click", () => show([]));
document.getElementById("preview").remove();
main.hidden = false;
show([]);
