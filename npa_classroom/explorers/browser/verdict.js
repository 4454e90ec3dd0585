// The verdict changes with every picture. A screen reader is told it only once a move has ended.
import { element } from "./element.js";

const AT_REST = 600; // milliseconds with no change, after which a move has ended

// Returns a function that stops following.
export function followVerdict(model, stage) {
  const voice = element("div", "npa-voice", stage);
  voice.role = "status";
  const explorer = () => stage.closest(".npa-explorer");
  const verdict = () => explorer()?.querySelector(".npa-verdict");
  let isHeld = false;
  let hasMoved = false; // since the last announcement
  let pause = null;

  function announce() {
    const isPlaying = model.get("wake_in") > 0;
    const isOnlyRefining = model.get("wake_in") === 0 && !hasMoved;
    const words = verdict()?.textContent ?? "";
    if (isHeld || isPlaying || isOnlyRefining || words === voice.textContent) return;
    voice.textContent = words;
    hasMoved = false;
  }
  function announceAtRest() {
    clearTimeout(pause);
    pause = setTimeout(announce, AT_REST);
  }
  const changes = new MutationObserver(announceAtRest); // an error changes the verdict alone

  function begin({ type, target }) {
    if (!explorer()?.contains(target)) return;
    hasMoved = true;
    changes.observe(verdict(), { childList: true, subtree: true });
    isHeld = type === "pointerdown" && !target.closest("select"); // a menu keeps its pointerup
    // Where the verdict stands above the picture, a longer one would push that from under the hand.
    if (isHeld && stage.matches(".npa-stacked") && stage.contains(target)) {
      Object.assign(verdict().style, { height: `${verdict().offsetHeight}px`, overflow: "hidden" });
    }
  }
  function end() {
    if (!isHeld) return;
    isHeld = false;
    Object.assign(verdict()?.style ?? {}, { height: "", overflow: "" });
    if (pause !== null) announceAtRest();
  }

  const done = new AbortController();
  const handlers = { pointerdown: begin, keydown: begin, pointerup: end, pointercancel: end };
  for (const [event, handler] of Object.entries(handlers)) {
    document.addEventListener(event, handler, { capture: true, signal: done.signal });
  }
  model.on("change:source change:alt change:wake_in", announceAtRest);
  return () => {
    clearTimeout(pause);
    changes.disconnect();
    done.abort();
  };
}
