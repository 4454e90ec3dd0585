// Mouse, pen and finger on the picture. Of the model this needs only `get`, and no kernel.
// A place is [across, up], in fractions of the picture from its lower left corner.
import { element } from "./element.js";

const NAME_RADIUS = 0.02; // of the picture's longer side

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

export function putAt(node, [across, up]) {
  node.style.left = `${100 * across}%`;
  node.style.bottom = `${100 * up}%`;
}

// Of some [across, up, anything], the nearest. `radius` is a fraction of the picture's longer side.
export function nearestPlace(places, [across, up], aspect, radius) {
  let best = null;
  let nearest = radius * Math.max(aspect, 1);
  for (const place of places) {
    const distance = Math.hypot((place[0] - across) * aspect, place[1] - up);
    if (distance < nearest) {
      best = place;
      nearest = distance;
    }
  }
  return best;
}

// Calls `tell(event, place)` for a "press", a "drag", and the "release" that ends them.
// Returns a function to call when the picture has caught up with the hand.
export function followPointer(model, { frame, front }, tell) {
  const stage = frame.parentElement;
  const tip = element("div", "npa-name", frame);
  const marker = element("div", "npa-hand", frame);
  marker.hidden = true;
  let drag = null; // while one lasts: its last place and its limits
  let named = null; // the [across, up, name] that the tip showed last

  function placeOf({ clientX, clientY }) {
    const box = front.getBoundingClientRect();
    return [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
  }

  function padAt([x, y]) {
    return model.get("pads").findIndex(([l, b, r, t]) => l <= x && x <= r && b <= y && y <= t);
  }

  function showName(place) {
    named = nearestPlace(model.get("names"), place, model.get("aspect"), NAME_RADIUS);
    tip.textContent = named?.[2] ?? "";
    if (!named) return;
    putAt(tip, named);
    tip.style.translate = `-${100 * named[0]}% -0.6em`; // so that it stays inside
  }

  // Where a click here would land, if anywhere. Among names, that is on the one in the tip.
  function aimFrom(place) {
    if (model.get("names").length) return named?.slice(0, 2);
    return padAt(place) < 0 ? null : place;
  }

  // A longer verdict, or a row of controls that wraps, must not move the picture under the hand.
  function holdStill(isHeld) {
    const parts = [...stage.parentElement.children];
    const held = parts.slice(0, parts.indexOf(stage) + 1);
    // A slide is scaled, so its pixels are not those of getBoundingClientRect.
    const heights = held.map((part) => (isHeld ? getComputedStyle(part).height : ""));
    held.forEach(({ style }, k) => (style.minHeight = style.maxHeight = heights[k]));
  }

  function dragTo(event, place) {
    const [left, bottom, right, top] = drag.reach;
    drag.place = place;
    putAt(marker, [clamp(place[0], left, right), clamp(place[1], bottom, top)]);
    marker.hidden = false;
    tell(event, place);
  }

  function release() {
    if (!drag) return;
    const { place } = drag;
    drag = null;
    holdStill(false);
    tell("release", place);
  }

  front.addEventListener("pointerdown", (event) => {
    const place = placeOf(event);
    const pad = padAt(place);
    if (event.button !== 0 || !event.isPrimary || pad < 0 || !model.get("draggable")) return;
    drag = { reach: model.get("reaches")[pad] };
    holdStill(true);
    dragTo("press", place);
    event.preventDefault(); // or JupyterLab would spend our time on selecting the cell
    front.setPointerCapture(event.pointerId);
  });
  // A click's own place is rounded to whole pixels, which among close names may be another's.
  front.addEventListener("pointerup", (event) => showName(placeOf(event)));
  // Where nothing is dragged, a swipe scrolls the page and only a click or a tap chooses.
  front.addEventListener("click", (event) => {
    const place = aimFrom(placeOf(event));
    if (!place || model.get("draggable")) return;
    showName(place); // a finger has left by now, and taken the tip with it
    tell("press", place);
    tell("release", place);
  });
  front.addEventListener("pointermove", (event) => {
    const place = placeOf(event);
    if (!drag) {
      const cursor = model.get("draggable") ? "crosshair" : "pointer";
      showName(place);
      front.style.cursor = aimFrom(place) ? cursor : "";
    } else if (event.isPrimary) {
      dragTo("drag", place);
    }
  });
  front.addEventListener("pointerup", release);
  front.addEventListener("pointercancel", release);
  front.addEventListener("pointerleave", () => (tip.textContent = ""));
  front.addEventListener("touchstart", (event) => drag && event.preventDefault(), {
    passive: false,
  });

  return async () => {
    if (marker.hidden) return;
    await front.decode().catch(() => {}); // the picture's own marker takes over
    marker.hidden = !drag;
  };
}
