// Plain HTML in the likeness of an explorer's widgets, with their labels and their classes.
// Each is made for the values that are `offered`, and has `show(value)`.
import { element } from "./element.js";
import { DIRECTIONS, isSlide } from "./gestures.js";

const MOST_TICKS = 24;

export function directionOf({ key, altKey, ctrlKey, metaKey }) {
  return altKey || ctrlKey || metaKey ? 0 : (DIRECTIONS[key] ?? 0);
}

function labelled(about, className, tag, parent) {
  const node = element("label", className, parent);
  element("span", "widget-label", node).textContent = about.label;
  const input = element(tag, "", node);
  input.setAttribute("aria-label", about.label);
  return { node, input };
}

function makeToggle(about, _, parent, { change }) {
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

function makeMenu(about, offered, parent, { change }) {
  const { node, input } = labelled(about, "widget-dropdown", "select", parent);
  const listed = about.options.filter((it) => offered.includes(it.value));
  input.append(...listed.map((it) => new Option(it.label)));
  input.addEventListener("change", () => change(about.name, listed[input.selectedIndex].value));
  const show = (value) => (input.selectedIndex = listed.findIndex((it) => it.value === value));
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

function makeSlider(about, offered, parent, { slide }) {
  const { node, input } = labelled(about, "widget-slider", "input", parent);
  const readout = element("span", "widget-readout", node);
  const ticks = element("datalist", "", node);
  let present;
  ticks.id = `npa-ticks-${makeSlider.count++}`;
  input.setAttribute("list", ticks.id);
  const isSparse = offered.length <= Math.min(MOST_TICKS, (about.max - about.min) / about.step);
  if (isSparse) ticks.append(...offered.map((it) => new Option("", it)));
  node.style.width = `min(${about.width}, 17em)`; // a book's column is narrower than a notebook
  // The browser would round a recorded value that lies between two steps.
  const step = Number.isInteger(about.step) ? about.step : "any";
  Object.assign(input, { type: "range", min: about.min, max: about.max, step });
  reportSlides(input, (value) => slide(about.name, value), () => (input.value = present));
  // One step of the slider would snap back, so a key goes to the next recorded value.
  input.addEventListener("keydown", (event) => {
    if (!directionOf(event)) return;
    event.preventDefault();
    slide(about.name, present, directionOf(event));
  });
  function show(value) {
    input.value = present = value;
    const short = about.step < 1 ? value.toFixed(2) : `${value}`;
    // What is shown is what was run, and so is what is read out.
    input.ariaValueText = readout.textContent = Number(short) === value ? short : value;
    node.classList.toggle("npa-cut", readout.textContent.length > 6); // the start of a map's cell
  }
  return { node, input, show };
}
makeSlider.count = 0;

const MAKERS = { toggle: makeToggle, menu: makeMenu, slider: makeSlider };

// Fills the box, and returns each control by its name. Only those that are `offered` some values
// are made, and a choice for which the layout has no control gets a menu of its own. `fixtures` has
// the nodes that are no controls. `actions.change` and `actions.slide` report what the reader does.
export function makeControls(layout, offered, box, fixtures, actions) {
  const made = {};
  function add(about, parent) {
    if (about.kind in fixtures) {
      parent.append(fixtures[about.kind]);
    } else if (about.kind === "row") {
      const row = element("div", about.classes.join(" "), parent);
      for (const child of about.children) add(child, row);
    } else if (offered.has(about.name)) {
      made[about.name] = MAKERS[about.kind](about, offered.get(about.name), parent, actions);
      made[about.name].input.name = about.name;
      made[about.name].node.classList.add(...about.classes);
    }
  }
  box.replaceChildren();
  for (const child of layout.children) add(child, box);
  for (const name of [...offered.keys()].filter((it) => !made[it])) {
    const options = offered.get(name).map((value) => ({ label: value, value }));
    add({ kind: "menu", name, label: name, options, classes: [] }, box.firstChild);
    fixtures.screen.before(made[name].node);
  }
  return made;
}
