// Plain HTML in the likeness of an explorer's widgets, with their labels and their classes.
// Each has `show(value, recorded, reachable)`, as position.js uses those words.
import { element } from "./element.js";
import { DIRECTIONS, isSlide } from "./gestures.js";

const UNRECORDED = "Not recorded with the other controls as they are now";
const MOST_TICKS = 24;

export function directionOf({ key, altKey, ctrlKey, metaKey }) {
  return altKey || ctrlKey || metaKey ? 0 : (DIRECTIONS[key] ?? 0);
}

// The description of each control in a layout, by its name.
export function controlsIn(layout) {
  if (layout.name) return { [layout.name]: { ...layout } };
  const found = Object.assign({}, ...(layout.children ?? []).map(controlsIn));
  if (layout.classes?.includes("npa-components")) {
    for (const about of Object.values(found)) about.isComponent = true;
  }
  return found;
}

function markUnrecorded(node, isUnrecorded) {
  node.classList.toggle("npa-unrecorded", isUnrecorded);
  node.title = isUnrecorded ? UNRECORDED : "";
}

function labelled(about, className, tag, parent) {
  const node = element("label", className, parent);
  element("span", "widget-label", node).textContent = about.label;
  const input = element(tag, "", node);
  input.setAttribute("aria-label", about.label);
  return { node, input };
}

function makeToggle(about, parent, { change }) {
  const node = element("button", "jupyter-button widget-toggle-button", parent);
  node.addEventListener("click", () => change(about.name, !node.matches(".mod-active")));
  function show(value, _, reachable) {
    node.classList.toggle("mod-active", value);
    node.setAttribute("aria-pressed", value);
    markUnrecorded(node, !reachable.includes(!value));
    const label = about.name === "play" && value ? "pause" : about.label;
    if (node.textContent !== label) node.textContent = label;
  }
  return { node, input: node, show };
}

function makeMenu(about, parent, { change }) {
  const { node, input } = labelled(about, "widget-dropdown", "select", parent);
  let listed = [];
  input.addEventListener("change", () => change(about.name, listed[input.selectedIndex].value));
  function show(value, recorded, reachable) {
    const wanted = about.options.filter((it) => recorded.includes(it.value));
    if (wanted.length !== listed.length || wanted.some((it, k) => it !== listed[k])) {
      listed = wanted;
      input.replaceChildren(...listed.map((it) => new Option(it.label)));
    }
    listed.forEach((it, k) => markUnrecorded(input.options[k], !reachable.includes(it.value)));
    markUnrecorded(input, reachable.length === 1);
    input.selectedIndex = listed.findIndex((it) => it.value === value);
  }
  return { node, input, show };
}

// A browser moves a slider as soon as a finger lands on it, though that may be the start of a
// scroll. So a finger's value waits until it has gone sideways, or has lifted where it landed.
function reportSlides(input, report, putBack) {
  let finger = null; // while it is undecided, or scrolls
  function decide() {
    const { value } = finger;
    finger = null;
    if (value !== undefined) report(value);
  }
  input.addEventListener("pointerdown", ({ pointerType, clientX, clientY }) => {
    finger = pointerType === "touch" ? { clientX, clientY } : null;
  });
  input.addEventListener("pointermove", (event) => finger && isSlide(finger, event) && decide());
  input.addEventListener("pointerup", () => finger && decide()); // a scroll has no pointerup
  for (const end of ["touchend", "touchcancel"]) input.addEventListener(end, () => (finger = null));
  input.addEventListener("input", () => {
    if (!finger) return report(input.valueAsNumber);
    finger.value = input.valueAsNumber;
    putBack();
  });
}

function makeSlider(about, parent, { change, nudge }) {
  const { node, input } = labelled(about, "widget-slider", "input", parent);
  const readout = element("span", "widget-readout", node);
  const ticks = element("datalist", "", node);
  let present;
  ticks.id = `npa-ticks-${makeSlider.count++}`;
  input.setAttribute("list", ticks.id);
  node.style.width = `min(${about.width}, 17em)`; // a book's column is narrower than a notebook
  // The browser would round a recorded value that lies between two steps.
  const step = Number.isInteger(about.step) ? about.step : "any";
  Object.assign(input, { type: "range", min: about.min, max: about.max, step });
  reportSlides(input, (value) => change(about.name, value), () => (input.value = present));
  // One step of the slider would snap back, so a key goes to the next recorded value.
  input.addEventListener("keydown", (event) => {
    if (!directionOf(event)) return;
    event.preventDefault();
    nudge(about.name, directionOf(event));
  });
  function show(value, recorded, reachable) {
    if (about.name === "step") input.max = recorded.at(-1);
    input.value = present = value;
    markUnrecorded(input, reachable.length === 1 && recorded.length > 1);
    const isSparse = reachable.length <= MOST_TICKS && reachable.length <= (input.max - about.min) / about.step;
    ticks.replaceChildren(...(isSparse ? reachable : []).map((it) => new Option("", it)));
    const short = about.step < 1 ? value.toFixed(2) : `${value}`;
    // What is shown is what was run, and so is what is read out.
    input.ariaValueText = readout.textContent = Number(short) === value ? short : value;
  }
  return { node, input, show };
}
makeSlider.count = 0;

const MAKERS = { toggle: makeToggle, menu: makeMenu, slider: makeSlider };

// Fills the box, and returns each control by its name. `parts` has the nodes that are no controls.
// `actions.change(name, value)` and `actions.nudge(name, direction)` report what the reader does.
export function makeControls(layout, box, parts, actions) {
  const made = {};
  function add(about, parent) {
    if (about.kind in parts) {
      parent.append(parts[about.kind]);
    } else if (about.kind === "row") {
      const row = element("div", about.classes.join(" "), parent);
      for (const child of about.children) add(child, row);
    } else {
      made[about.name] = MAKERS[about.kind](about, parent, actions);
      made[about.name].input.name = about.name;
      made[about.name].node.classList.add(...about.classes);
    }
  }
  box.replaceChildren();
  for (const child of layout.children) add(child, box);
  return made;
}
