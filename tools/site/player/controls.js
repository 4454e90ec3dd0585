// Plain HTML in the likeness of an explorer's widgets, with their labels and their classes.
import { element } from "./element.js";

const DIRECTIONS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

export function directionOf({ key, altKey, ctrlKey, metaKey }) {
  return altKey || ctrlKey || metaKey ? 0 : (DIRECTIONS[key] ?? 0);
}

// The description of each control in a layout, by its name.
export function controlsIn(layout) {
  if (layout.name) return { [layout.name]: layout };
  return Object.assign({}, ...(layout.children ?? []).map(controlsIn));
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
  function show(value) {
    node.classList.toggle("mod-active", value);
    node.setAttribute("aria-pressed", value);
    const label = about.name === "play" && value ? "pause" : about.label;
    if (node.textContent !== label) node.textContent = label;
  }
  return { node, input: node, show };
}

function makeMenu(about, parent, { change }) {
  const { node, input } = labelled(about, "widget-dropdown", "select", parent);
  input.addEventListener("change", () => change(about.name, input.value));
  function show(value, recorded) {
    const options = about.options.filter((option) => recorded.includes(option));
    if (`${options}` !== `${[...input.options].map((option) => option.value)}`) {
      input.replaceChildren(...options.map((option) => new Option(option, option)));
    }
    input.value = value;
  }
  return { node, input, show };
}

function makeSlider(about, parent, { change, nudge }) {
  const { node, input } = labelled(about, "widget-slider", "input", parent);
  const readout = element("span", "widget-readout", node);
  node.style.width = `min(${about.width}, 17em)`; // a book's column is narrower than a notebook
  Object.assign(input, { type: "range", min: about.min, max: about.max, step: about.step });
  input.addEventListener("input", () => change(about.name, input.valueAsNumber));
  // One step of the slider would snap back, so a key goes to the next recorded value.
  input.addEventListener("keydown", (event) => {
    if (!directionOf(event)) return;
    event.preventDefault();
    nudge(about.name, directionOf(event));
  });
  function show(value, recorded) {
    if (about.name === "step") input.max = recorded.at(-1);
    input.value = value;
    const short = about.step < 1 ? value.toFixed(2) : `${value}`;
    readout.textContent = Number(short) === value ? short : value; // what is shown is what was run
  }
  return { node, input, show };
}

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
