// What ipywidgets does not tell a screen reader: the name of each control, and a toggle's state.

const FIELDS = "[role=slider], select, textarea, input[type=text]";

function label(box) {
  for (const part of box.querySelectorAll("[title=null]")) part.removeAttribute("title");
  for (const icon of box.querySelectorAll("button > i")) icon.ariaHidden = "true";
  for (const toggle of box.querySelectorAll(".widget-toggle-button")) {
    toggle.ariaPressed = toggle.matches(".mod-active");
  }
  // A control whose label is too short to stand alone has its full name as a tooltip.
  for (const field of box.querySelectorAll(FIELDS)) {
    const control = field.closest(".jupyter-widgets");
    const shown = control.querySelector(".widget-label");
    field.ariaLabel = field.title || shown.title || shown.textContent || field.placeholder;
    const readout = control.querySelector(".widget-readout");
    if (!readout) continue;
    field.ariaValueText = readout.textContent;
    Object.assign(readout, { role: "textbox", ariaLabel: `${field.ariaLabel}, typed` });
  }
  for (const report of box.querySelectorAll(".npa-report > div")) report.ariaLive = "polite";
  // JupyterLab would take the keys from a focused control: arrows, Enter and letters.
  for (const control of box.querySelectorAll("select, button")) {
    control.setAttribute("data-lm-suppress-shortcuts", "");
  }
}

// Keeps the explorer or workbench around `el` labelled. Returns a function that stops.
export function keepLabelled(el) {
  let box = null;
  const changes = new MutationObserver(() => label(box));
  // We can find the box only once we are on the page, which is when we first get a size.
  const size = new ResizeObserver(() => {
    box = el.closest(".npa-explorer, .npa-workbench");
    if (!box) return;
    size.disconnect();
    changes.observe(box, { subtree: true, childList: true, attributeFilter: ["class", "title"] });
    label(box);
  });
  size.observe(el);
  return () => {
    size.disconnect();
    changes.disconnect();
  };
}
