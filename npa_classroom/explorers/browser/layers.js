// Stacked <img> elements whose sources are swapped in place. SVG in an <img> runs no script.
// Of the model this needs only `get` and `on`, and no kernel.
import { element } from "./element.js";
import { followTheme } from "./theme.js";

export const NARROW = 600; // pixels; below this the panels are stacked

// Keeps the picture in `stage` up to date.
export function showLayers(model, stage) {
  stage.classList.add("npa-stage");
  const frame = element("div", "npa-frame", stage);
  const front = element("img", "npa-picture", frame);
  const back = element("div", "npa-backdrop", frame);
  let shown = new WeakMap();
  let swaps = {};

  function show(image, svg) {
    if (shown.get(image) === svg) return;
    shown.set(image, svg);
    const themed = svg.replace(/#[0-9a-f]{6}\b/g, (hex) => swaps[hex.toUpperCase()] ?? hex);
    image.src = "data:image/svg+xml," + encodeURIComponent(themed);
  }

  function update() {
    stage.style.setProperty("--npa-aspect", model.get("aspect"));
    stage.classList.toggle("npa-stacked", model.get("narrow"));
    const depth = model.get("depth");
    while (back.children.length > depth) back.lastChild.remove();
    while (back.children.length < depth) element("img", "", back).alt = "";
    for (let k = 0; k < depth; k++) show(back.children[k], model.get(`layer${k}`));
    show(front, model.get("source"));
    front.alt = model.get("alt");
  }

  const stop = followTheme(stage, (paper, dark) => {
    frame.classList.toggle("npa-dark", dark);
    swaps = dark ? { ...model.get("dark"), "#FFFFFF": paper } : {};
    shown = new WeakMap();
    update();
  });
  model.on("change", update);
  update();
  return { frame, front, stop };
}
