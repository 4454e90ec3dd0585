// Replaces each still of a page by its recording, as the reader comes near.
import { element } from "./element.js";
import { makeExplorer } from "./explorer.js";
import { load } from "./files.js";

const FAILED = "This is a still, because its recording could not be loaded. The notebook has the explorer.";

// On a slide the arrows belong to the explorer, and so does Space on a button.
// A presenter's Page Down and Page Up still turn the page, and Escape gives the keys back.
function keepKeys(event) {
  const isOnControl = event.target.matches("button, select, input");
  if (event.key.startsWith("Page")) {
    if (window.Reveal) event.target.blur();
  } else if (event.key === "Escape") {
    event.target.blur();
    event.stopPropagation();
  } else if (event.key.startsWith("Arrow") || isOnControl) {
    event.stopPropagation();
  }
}

async function bringToLife(holder) {
  try {
    const box = await makeExplorer(holder, await load(holder.dataset.index));
    box.addEventListener("keydown", keepKeys);
    holder.append(box);
  } catch (error) {
    element("p", "npa-line", holder).textContent = FAILED;
    console.warn(error);
  }
}

const approach = new IntersectionObserver(
  (sightings) => {
    for (const { target } of sightings.filter((it) => it.isIntersecting)) {
      approach.unobserve(target);
      bringToLife(target);
    }
  },
  { rootMargin: "100% 0px" },
);
for (const holder of document.querySelectorAll(".npa-recorded")) approach.observe(holder);
