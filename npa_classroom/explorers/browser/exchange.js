// Numbered messages to the kernel, and one rule for those that get lost: if an answer is overdue or
// was skipped, ask for the whole state again. A line says why we wait.
import { element } from "./element.js";
import { watchControls, watchKernel } from "./kernel.js";
import { keepLabelled } from "./labels.js";
import { followSliders } from "./sliders.js";

// All in milliseconds.
const OVERDUE = 2000;
const LONGEST_PAUSE = 15000; // between two requests for the state; the pause doubles up to this
const WATCH_GAP = 250;
const TO_READ = 8000; // a remark

const NOTICES = {
  busy: "The kernel is busy with a cell, so this may have to wait.",
  away: "The connection to the kernel is lost. This will go on when it is back.",
  silent: "Waiting for the kernel, which may be running a slow method. If it was restarted, run the cell again.",
  gone: "The kernel was restarted or stopped. Run the cell again, after the imports at the top.",
};

// `always()` gives what every message carries. `changed()` is called when more may be sent.
export function exchange(model, el, always = () => ({}), changed = () => {}) {
  const kernel = watchKernel(model);
  const controls = watchControls(model);
  let remark = { words: "", until: 0 };
  const leaveSliders = followSliders(controls.all, (words) => {
    remark = { words, until: performance.now() + TO_READ };
  });
  const stopLabelling = keepLabelled(el);
  const notice = element("div", "npa-notice", el);
  notice.ariaLive = "polite";
  const underWay = [];
  let number = Math.floor(Math.random() * 2 ** 30); // another tab may be talking too
  let delay = 0; // a round trip without the kernel's work
  let lastHeard = performance.now();
  let lastAsked = -Infinity;
  let hasLostSome = false;
  const isSettled = () => !underWay.length && !controls.areWaiting();

  function send(message) {
    if (kernel.trouble() === "gone") return;
    number += 1;
    underWay.push({ ...message, number, sent: performance.now(), isAlone: !underWay.length });
    model.send({ ...message, ...always(), number });
  }

  function receive() {
    const place = underWay.findIndex((message) => message.number === model.get("answered"));
    if (place < 0) return;
    const { event, sent, isAlone } = underWay[place];
    underWay.splice(0, place + 1);
    if (place > 0 && event !== "sync") hasLostSome = true;
    // Any other may have stood in a queue, and the whole state is slow to come.
    if (isAlone && event !== "sync") delay = performance.now() - sent - model.get("cost");
    changed();
  }

  function watch() {
    const now = performance.now();
    if (isSettled()) lastHeard = now;
    const isOverdue = now - lastHeard > OVERDUE;
    const trouble = kernel.trouble() || (isOverdue ? "silent" : "");
    const words = NOTICES[trouble] ?? (now < remark.until ? remark.words : "");
    if (notice.textContent !== words) notice.textContent = words;
    if (trouble === "gone") {
      el.classList.add("npa-gone");
      controls.disable();
      return stop();
    }
    kernel.keepTrying();
    const pause = Math.min(lastAsked - lastHeard, LONGEST_PAUSE);
    if ((hasLostSome || (isOverdue && now - lastAsked > pause)) && kernel.isListening()) {
      hasLostSome = false;
      lastAsked = now;
      controls.stopWaiting();
      send({ event: "sync" });
    }
    changed();
  }

  function stop() {
    clearInterval(watcher);
    kernel.stop();
    leaveSliders();
    stopLabelling();
  }

  const watcher = setInterval(watch, WATCH_GAP);
  model.on("change", () => (lastHeard = performance.now()));
  model.on("change:answered", receive);
  return {
    send,
    stop,
    isSettled,
    maySpeakFirst: () => kernel.isListening() && !kernel.trouble(),
    unanswered: () => underWay.length,
    roundTrip: () => delay + model.get("cost"),
  };
}
