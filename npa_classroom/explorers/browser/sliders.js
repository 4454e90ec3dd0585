// How keys, a finger and a typed number move a slider of ipywidgets.
import { DIRECTIONS, isSlide } from "./gestures.js";
import { readTyped } from "./typed.js";

const TREMOR = 2; // pixels that a hand may stir in a click

const tidy = (value) => Number(value.toPrecision(12));
const inRange = (value, { min, max }) => Math.min(Math.max(tidy(value), min), max);

function report(view, value, options) {
  view.model.set("value", value, options);
  view.touch();
}

// The library takes any stir of a pressed mouse for a drag, even one that the browser makes up.
function ignoreTremor(press) {
  const done = new AbortController();
  const options = { capture: true, signal: done.signal };
  function onMove(event) {
    if (Math.abs(event.clientX - press.clientX) < TREMOR) event.stopPropagation();
    else done.abort();
  }
  window.addEventListener("mousemove", onMove, options);
  for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, () => done.abort(), options);
}

// A slider of real numbers speaks only when the reader moves it; sliders.py says why.
// Left to itself it would speak at the end of a drag, and would round a value that was only touched.
function followMouseAndKeys(view, track) {
  track.noUiSlider.off("change");
  track.noUiSlider.on("slide", ([value]) => report(view, tidy(value), { updated_view: view }));
  track.addEventListener("pointerdown", ignoreTremor, true);
  // The library's own arrow keys move by at least 1e-7, whatever the scale.
  function onKey(event) {
    const direction = DIRECTIONS[event.key];
    const { value, step, disabled } = view.model.attributes;
    if (!direction || disabled) return;
    event.preventDefault();
    event.stopPropagation();
    const steps = Math.floor(direction * tidy(value / step)) + 1;
    report(view, inRange(direction * steps * step, view.model.attributes));
  }
  track.addEventListener("keydown", onKey, true);
}

// The library would move at the first touch, which may be the beginning of a scroll. So it sees no
// touches. A tap still reaches it, as a click.
function followFinger(view, track) {
  let origin = null;
  let isSliding = false;
  track.addEventListener("touchstart", (event) => event.stopPropagation(), { capture: true, passive: true });
  track.addEventListener("pointerdown", (event) => {
    origin = event;
    isSliding = false;
  });
  track.addEventListener("pointermove", (event) => {
    const { min, max, step, disabled } = view.model.attributes;
    if (event.pointerType === "mouse" || !event.buttons || !origin || disabled) return;
    isSliding ||= isSlide(origin, event);
    if (!isSliding) return;
    const { left, width } = track.getBoundingClientRect();
    const value = min + ((max - min) * (event.clientX - left)) / width;
    report(view, inRange(Math.round(value / step) * step, view.model.attributes));
  });
}

// The text is mended before ipywidgets reads it. By itself ipywidgets 8 reads it only on Enter, and
// a number that was typed and left would be shown but not used.
function followTyping(view, readout, remark) {
  const isWhole = view.model.get("_model_name") === "IntSliderModel";
  let isEdited = false;
  function take({ type, key }) {
    if (!isEdited || (type === "keydown" && key !== "Enter")) return;
    isEdited = false;
    const [value, words] = readTyped(readout.textContent, view.model.attributes, isWhole);
    readout.textContent = value;
    if (type === "blur") view.handleTextChange();
    remark(words);
  }
  readout.addEventListener("input", () => (isEdited = true));
  for (const event of ["keydown", "blur"]) view.el.addEventListener(event, take, true);
}

function follow(view, remark) {
  const readout = view.el.querySelector(".widget-readout");
  if (!readout || view.isFollowed) return;
  view.isFollowed = true;
  followTyping(view, readout, remark);
  const track = view.el.querySelector(".noUi-target");
  if (!track) return; // ipywidgets 7 has another kind of slider
  followFinger(view, track);
  if (!view.model.get("continuous_update")) followMouseAndKeys(view, track);
}

// Views come and go, so we look for new ones whenever a hand or the focus arrives on a slider.
// `remark(words)` tells the reader something. Returns a function that stops looking.
export function followSliders(controls, remark) {
  function look({ target }) {
    if (!target.closest?.(".npa-explorer .widget-slider")) return;
    for (const control of controls()) {
      for (const view of Object.values(control.views ?? {})) view.then((it) => follow(it, remark));
    }
  }
  const done = new AbortController();
  for (const event of ["pointerdown", "focusin"]) {
    document.addEventListener(event, look, { capture: true, signal: done.signal });
  }
  return () => done.abort();
}
