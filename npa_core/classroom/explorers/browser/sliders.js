// A slider of real numbers speaks only when the reader moves it; sliders.py says why.
// Left to itself it would speak at the end of a drag, and would round a value that was only touched.

const DIRECTIONS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

const tidy = (value) => Number(value.toPrecision(12));

function nextStep({ value, step, min, max }, direction) {
  const steps = direction * tidy(value / step);
  return Math.min(Math.max(tidy(direction * (Math.floor(steps) + 1) * step), min), max);
}

function follow(control, view) {
  const track = view.el.querySelector(".noUi-target");
  if (!track || track.isFollowed || control.get("continuous_update")) return;
  track.isFollowed = true;
  function report(value, options) {
    control.set("value", value, options);
    view.touch();
  }
  track.noUiSlider.off("change");
  track.noUiSlider.on("slide", ([value]) => report(tidy(value), { updated_view: view }));
  // The library's own arrow keys move by at least 1e-7, whatever the scale.
  function onKey(event) {
    if (!DIRECTIONS[event.key] || control.get("disabled")) return;
    event.preventDefault();
    event.stopPropagation();
    report(nextStep(control.attributes, DIRECTIONS[event.key]));
  }
  track.addEventListener("keydown", onKey, true);
}

// Views come and go, so we look for new ones whenever a hand or the focus arrives on a slider.
export function followSliders(controls) {
  function look({ target }) {
    if (!target.closest?.(".npa-explorer .widget-slider")) return;
    for (const control of controls()) {
      for (const view of Object.values(control.views ?? {})) view.then((it) => follow(control, it));
    }
  }
  const done = new AbortController();
  for (const event of ["pointerdown", "focusin"]) {
    document.addEventListener(event, look, { capture: true, signal: done.signal });
  }
  return () => done.abort();
}
