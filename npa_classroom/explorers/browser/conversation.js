// What the picture says to the kernel, and when. Moves and wakes leave at the pace at which the
// kernel can take them, and as many are under way as fit in a round trip. So no queue builds up,
// and a long line delays the pictures without thinning them out.
import { exchange } from "./exchange.js";
import { NARROW } from "./layers.js";

const SHORTEST_GAP = 30; // milliseconds; answers in a bunch would not all be seen
const MOST_UNDER_WAY = 10;

// `caughtUp()` is called when everything has been answered.
export function conversation(model, stage, caughtUp) {
  let narrow = model.get("narrow");
  let hasResized = false;
  let hand = "release"; // the last thing that it did
  let move = null; // only the latest waits its turn
  let lastSent = 0;
  let timer = null;
  const line = exchange(model, stage, () => ({ narrow }), goOn);

  function send(message) {
    move = null;
    hasResized = false;
    lastSent = performance.now();
    line.send(message);
  }

  function goOn() {
    clearTimeout(timer);
    if (!move && !line.unanswered()) caughtUp();
    if (hasResized && line.maySpeakFirst()) send({ event: "resize" });
    const wakes = hand === "release" && model.get("wake_in") !== null && line.maySpeakFirst();
    if (!move && !wakes) return;
    let gap = move ? 0 : model.get("wake_in");
    if (line.unanswered()) {
      gap = Math.max(gap, SHORTEST_GAP, model.get("cost"));
      if (line.unanswered() >= Math.min(line.roundTrip() / gap, MOST_UNDER_WAY)) return;
    }
    const wait = lastSent + gap - performance.now();
    timer = setTimeout(goOn, wait > 0 ? wait : SHORTEST_GAP);
    if (wait > 0) return;
    send(move ?? { event: "wake" });
    if (wait > -SHORTEST_GAP) lastSent += wait; // a timer that is late must not slow the pace
  }

  model.on("change:wake_in", () => {
    lastSent = performance.now() - line.roundTrip(); // play's first picture has its time too
    goOn();
  });
  const size = new ResizeObserver(() => {
    const width = stage.parentElement?.clientWidth;
    if (!width || width < NARROW === narrow) return;
    narrow = width < NARROW;
    hasResized = true;
    goOn();
  });
  size.observe(stage);
  return {
    tell(event, at) {
      if (event === "drag") move = { event, at };
      else if (event === "press" || hand === "drag") send({ event, at }); // a click needs no release
      hand = event;
      goOn();
    },
    stop() {
      clearTimeout(timer);
      size.disconnect();
      line.stop();
    },
  };
}
