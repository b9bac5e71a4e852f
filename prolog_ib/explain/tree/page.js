// Plays the searches back, and pans and zooms. The trees themselves are already in the page.
"use strict";

const MAX_FIT = 1.5; // a small tree is not blown up beyond this
const MIN_READABLE = 0.5; // a large one opens at this scale, on its first steps
const DEFAULT_POLICY = "backjump";
const PLAY_MILLISECONDS = 450;
const byId = (id) => document.getElementById(id);

class Panel {
  constructor(section, data) {
    Object.assign(this, data);
    this.section = section;
    this.policy = section.querySelector("h2").textContent;
    this.svg = section.querySelector("svg");
    this.scene = section.querySelector(".scene");
    this.caption = section.querySelector(".caption");
    this.parts = [...section.querySelectorAll("[data-step]")];
    this.shapes = [...section.querySelectorAll(".node")];
    this.edges = [null, ...section.querySelectorAll(".edge")]; // the root has none
    this.view = { x: 0, y: 0, scale: 1 };
    this.listen();
  }

  /** The numbers of the nodes from the root down to this one. */
  pathTo(node) {
    const path = [];
    for (let at = node; at !== null; at = this.nodes[at].parent) path.push(at);
    return path.reverse();
  }

  mark(name, elements) {
    for (const old of this.scene.querySelectorAll(`.${name}`)) old.classList.remove(name);
    for (const element of elements) element?.classList.add(name);
  }

  /** Light up the labels of a cause set. A level is two nodes deep: a unit, and its label. */
  blame(node, cause) {
    const path = this.pathTo(node);
    this.mark("blamed", cause.map((level) => this.shapes[path[2 * level + 2]]));
  }

  /** Show the search after so many steps. One past the last shows the finished tree. */
  show(position) {
    this.position = position;
    const finished = position > this.steps.length;
    const step = this.steps[position - 1];
    const now = finished ? Infinity : (step?.number ?? -1);
    const edgesTo = (node) => this.pathTo(node).map((at) => this.edges[at]);
    const answers = this.steps.slice(0, position).filter((each) => each.kind === "answer");
    this.mark("future", this.parts.filter((part) => part.dataset.step > now));
    this.mark("proof", answers.flatMap((each) => edgesTo(each.node)));
    this.mark("branch", step ? edgesTo(step.node) : []);
    this.mark("current", step ? [this.shapes[step.node]] : []);
    this.blame(step?.node ?? 0, step?.cause ?? []);
    this.caption.textContent = step?.text ?? "";
  }

  /** Pan, if the present step is out of sight. */
  follow() {
    const node = this.nodes[this.steps[this.position - 1]?.node];
    if (!node) return;
    const { x, y, scale } = this.view;
    const within = (at, size) => (at < 0 || at > size ? size / 2 - at : 0);
    this.pan(
      within(x + node.x * scale, this.svg.clientWidth),
      within(y + node.y * scale, this.svg.clientHeight),
    );
  }

  scaleToFit() {
    return Math.min(this.svg.clientWidth / this.width, this.svg.clientHeight / this.height);
  }

  centre(scale) {
    const spare = this.svg.clientWidth - this.width * scale;
    const firstInSight = this.svg.clientWidth / 2 - (this.nodes[2]?.x ?? 0) * scale;
    const x = spare >= 0 ? spare / 2 : Math.max(spare, Math.min(0, firstInSight));
    this.view = { x, y: 0, scale };
    this.pan(0, 0);
  }

  pan(dx, dy) {
    const view = this.view;
    view.x += dx;
    view.y += dy;
    this.scene.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.scale})`);
  }

  /** The point (x, y) of the panel stays where it is. */
  zoom(factor, x = this.svg.clientWidth / 2, y = this.svg.clientHeight / 2) {
    this.view.scale *= factor;
    this.pan((x - this.view.x) * (1 - factor), (y - this.view.y) * (1 - factor));
  }

  /** A checkbox that shows or hides the panel. */
  toggle() {
    const label = document.createElement("label");
    this.checkbox = Object.assign(document.createElement("input"), { type: "checkbox" });
    this.checkbox.checked = true;
    this.checkbox.addEventListener("change", () => fit(MIN_READABLE));
    label.append(this.checkbox, this.policy);
    return label;
  }

  listen() {
    const on = (type, action) => this.svg.addEventListener(type, action, { passive: false });
    let last = null; // where the pointer was, during a drag
    on("pointerdown", (event) => (last = event));
    addEventListener("pointerup", () => (last = null));
    addEventListener("pointermove", (event) => {
      if (!last) return;
      this.pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    });
    on("wheel", (event) => {
      event.preventDefault();
      const { left, top } = this.svg.getBoundingClientRect();
      const factor = 1.002 ** -(event.deltaMode ? 30 * event.deltaY : event.deltaY);
      this.zoom(factor, event.clientX - left, event.clientY - top);
    });
    on("pointerover", (event) => {
      const node = event.target.closest(".node")?.dataset.node;
      if (node === undefined) return this.show(this.position);
      this.blame(Number(node), this.nodes[node].cause);
    });
    on("dblclick", (event) => {
      const first = event.target.closest(".node")?.dataset.step;
      if (first !== undefined) go(this.steps.findIndex((step) => step.number >= first) + 1);
    });
  }
}

const data = JSON.parse(byId("data").textContent);
const panels = [...document.querySelectorAll("section")].map((s, n) => new Panel(s, data[n]));
const end = Math.max(...panels.map((panel) => panel.steps.length)) + 1;
let position = end;
let timer = null;

function go(wanted) {
  position = Math.max(0, Math.min(end, wanted));
  byId("slider").value = position;
  byId("position").textContent = position === end ? "finished" : `${position} / ${end - 1}`;
  for (const panel of panels) {
    panel.show(position);
    panel.follow();
  }
  if (position === end && timer) play();
}

function play() {
  if (timer) {
    clearInterval(timer);
    timer = null;
  } else {
    if (position === end) go(0);
    timer = setInterval(() => go(position + 1), PLAY_MILLISECONDS);
  }
  byId("play").textContent = timer ? "Pause" : "Play";
}

/** Put the panels in columns or in rows, whichever shows the trees larger, all at one scale. */
function fit(leastScale) {
  for (const panel of panels) panel.section.hidden = !panel.checkbox.checked;
  const shown = panels.filter((panel) => panel.checkbox.checked);
  const arrange = (template) => {
    document.querySelector("main").style.gridTemplate = template;
    return Math.min(MAX_FIT, ...shown.map((panel) => panel.scaleToFit()));
  };
  const shares = (size) => {
    const least = Math.max(...shown.map(size)) / 3;
    return shown.map((panel) => `minmax(0, ${Math.max(least, size(panel))}fr)`);
  };
  // A panel spans three rows of the grid: its heading, its tree and its caption.
  const columns = `auto minmax(0, 1fr) auto / ${shares((panel) => panel.width).join(" ")}`;
  const rows = `auto ${shares((panel) => panel.height).join(" auto auto ")} auto / 100%`;
  const scale = arrange(arrange(rows) > arrange(columns) ? rows : columns);
  for (const panel of shown) panel.centre(Math.max(leastScale, scale));
  return scale;
}

const zoomAll = (factor) => panels.forEach((panel) => panel.zoom(factor));

// A button's id, its keys, and what they do.
const CONTROLS = [
  ["first", ["Home"], () => go(0)],
  ["back", ["ArrowLeft", "PageUp"], () => go(position - 1)],
  ["play", [" "], play],
  ["forward", ["ArrowRight", "PageDown"], () => go(position === end ? 1 : position + 1)],
  ["last", ["End"], () => go(end)],
  ["smaller", ["-"], () => zoomAll(0.8)],
  ["larger", ["+", "="], () => zoomAll(1.25)],
  ["fit", ["0"], () => fit(0)],
];

for (const [id, keys, action] of CONTROLS) {
  byId(id).addEventListener("click", action);
  addEventListener("keydown", (event) => {
    if (!keys.includes(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === " " && event.target.type === "checkbox") return;
    event.preventDefault();
    action();
  });
}
byId("slider").max = end;
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
addEventListener("resize", () => fit(MIN_READABLE));
byId("policies").append(...panels.map((panel) => panel.toggle()));
byId("policies").hidden = panels.length === 1;
if (fit(MIN_READABLE) < MIN_READABLE) {
  // There is no room for all, so begin with the first, and the default or else the last.
  const second = panels.slice(1).find((panel) => panel.policy === DEFAULT_POLICY) ?? panels.at(-1);
  for (const panel of panels.slice(1)) panel.checkbox.checked = panel === second;
  fit(MIN_READABLE);
}
go(end);
