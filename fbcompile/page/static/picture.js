// Editing on the figure. picture.py lays the handles over it, and page.js has `send`.
"use strict";

const LEAST_DRAG = 6; // Pixels. Any less is a click.
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const figure = byId("figure");
let drag = null;

const openForm = (address, ...more) => send("open_form", [...JSON.parse(address), ...more]);

function svgElement(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// Where the dragged node would be, and what it would get an edge to. Its own frame is no target.
function aim(event) {
  const { node, start } = drag, scale = node.getScreenCTM().a, box = node.firstElementChild.getBBox();
  const [dx, dy] = [(event.clientX - start.clientX) / scale, (event.clientY - start.clientY) / scale];
  const under = document.elementFromPoint(event.clientX, event.clientY)?.closest("[data-end]");
  const isOwn = under?.dataset.form === node.dataset.form || (under?.dataset.end === node.dataset.end && !under.dataset.edge);
  return { box, dx, dy, target: isOwn ? null : under };
}

function clearTrail() {
  figure.querySelector(".trail")?.remove();
  figure.querySelector(".aimed")?.classList.remove("aimed");
}

function endDrag() {
  clearTrail();
  drag = null;
}

figure.addEventListener("pointerdown", (start) => {
  const handle = start.target.closest(".handle");
  if (handle && start.button === 0) drag = { handle, start, node: handle.closest("[data-edge]") };
});

document.addEventListener("pointermove", (event) => {
  if (!drag?.node?.isConnected) return;
  drag.moved ||= Math.hypot(event.clientX - drag.start.clientX, event.clientY - drag.start.clientY) > LEAST_DRAG;
  if (!drag.moved) return;
  const { box: { x, y, width, height }, dx, dy, target } = aim(event);
  const [x1, y1] = [x + width / 2, y + height / 2];
  const trail = target
    ? svgElement("line", { x1, y1, x2: x1 + dx, y2: y1 + dy, class: "trail" })
    : svgElement("rect", { x: x + dx, y: y + dy, width, height, rx: 8, class: "trail" });
  clearTrail();
  target?.classList.add("aimed");
  drag.node.ownerSVGElement.append(trail);
});

document.addEventListener("pointerup", (event) => {
  if (drag && !drag.moved) {
    openForm(drag.handle.dataset.form);
  } else if (drag?.node.isConnected) {
    const { box, dx, dy, target } = aim(event), { edge, pin } = drag.node.dataset;
    const centre = [box.x + box.width / 2 + dx, box.y + box.height / 2 + dy];
    if (target) openForm(edge, target.dataset.end);
    else if (pin) send("pin", [JSON.parse(pin), "drop", centre]);
  }
  endDrag();
});

document.addEventListener("pointercancel", endDrag);

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") endDrag();
  if (!event.target.matches(".handle") || event.ctrlKey || event.metaKey || event.altKey) return;
  const { form, edge, pin } = event.target.dataset;
  if (event.key === "Enter" || event.key === " ") openForm(form);
  else if (event.key.toLowerCase() === "e" && edge) openForm(edge);
  else if (event.key in STEPS && pin) send("pin", [JSON.parse(pin), "step", STEPS[event.key]]);
  else return;
  event.preventDefault();
});
