// One recorded explorer: its controls, its picture and its verdict follow a position.
import { directionOf, makeControls } from "./controls.js";
import { element } from "./element.js";
import { load } from "./files.js";
import { NARROW, showLayers } from "./layers.js";
import { addNotice } from "./notice.js";
import { followPointer, nearestPlace } from "./pointer.js";
import { waysThrough } from "./position.js";
import { addScreenButton } from "./screen_button.js";
import { followVerdict } from "./verdict.js";

const CLICK_RADIUS = 0.03; // of the picture's longer side
const MISSING = "That part of the recording could not be loaded.";

// As much of a widget's model as the picture needs.
function pictureModel(values) {
  const listeners = [];
  return {
    get: (name) => values[name],
    on: (_, changed) => listeners.push(changed),
    set(changes) {
      Object.assign(values, changes);
      for (const changed of listeners) changed();
    },
  };
}

// Resolves to the explorer's box, once that holds the first picture.
export async function makeExplorer(holder, recording) {
  const ways = waysThrough(recording);
  const box = Object.assign(document.createElement("div"), { className: "npa-explorer", tabIndex: -1 });
  const parts = {
    picture: element("div", "", box),
    verdict: element("div", "npa-verdict", box),
    screen: element("div", "", box),
  };
  const verdict = element("div", "widget-html-content", parts.verdict);
  const footer = element("div", "npa-footer", box);
  const showNotice = addNotice(footer);
  addScreenButton(parts.screen);
  const model = pictureModel({ dark: recording.dark, draggable: recording.draggable });
  let position = ways.first;
  let onScreen = null; // the last position whose reel has arrived
  let shape = holder.clientWidth < NARROW ? "narrow" : "wide";
  let layout = null;
  let controls = {};
  let isUnfolded = recording.isUnfolded;
  let player = null; // the timer, while play runs

  // A control's value, all its recorded values, and those that can be had from here.
  function standing(name) {
    const { state, values, step } = position;
    const either = [false, true];
    if (name === "more") return [isUnfolded, either, either];
    if (name === "play") return [player !== null, either, state.isPlayed ? either : [false]];
    if (name !== "step") return [values[name], ways.recorded(position, name), ways.reachable(position, name)];
    const steps = [...Array(state.last + 1).keys()];
    return [step, steps, state.isPlayed ? steps : [step]];
  }

  function showControls() {
    if (layout !== position.state.layout) {
      const focused = Object.keys(controls).find((it) => controls[it].input === document.activeElement);
      layout = position.state.layout;
      controls = makeControls(recording.layouts[layout], box, parts, { change, nudge });
      box.append(footer);
      controls[focused]?.input.focus({ preventScroll: true });
    }
    for (const [name, control] of Object.entries(controls)) {
      const [value, recorded, reachable] = standing(name);
      control.show(value, recorded, reachable);
      control.node.hidden = name === "play" || name === "step" ? !ways.canPlay(position) : recorded.length === 1;
    }
    if (controls.more) controls.more.node.hidden = !box.querySelector(".npa-more:not([hidden]) [name]:not([hidden], [hidden] *)");
    box.classList.toggle("npa-folded", !isUnfolded);
  }

  async function showPicture() {
    const [wanted, itsShape] = [position, shape];
    const { texts, frames } = await load(`${wanted.state.reel}-${itsShape}`);
    if (wanted !== position || itsShape !== shape) return;
    const frame = frames[wanted.state.place][wanted.state.isPlayed ? wanted.step : 0];
    const [view, words, alt, source, ...backdrop] = frame.map((number) => texts[number]);
    const layers = Object.fromEntries(backdrop.map((svg, k) => [`layer${k}`, svg]));
    const [narrow, wake_in] = [shape === "narrow", player && recording.pace];
    model.set({ ...JSON.parse(view), ...layers, depth: backdrop.length, source, alt, narrow, wake_in });
    if (verdict.words !== words) verdict.innerHTML = verdict.words = words; // escaped when recorded
    // The other starts are then at hand when a drag begins.
    if (recording.draggable && wanted.state.reel !== onScreen?.state.reel) {
      const reels = new Set(ways.dragged(wanted, shape).map((it) => it.reel));
      for (const reel of reels) load(`${reel}-${shape}`).catch(() => {});
    }
    onScreen = wanted;
    box.ariaBusy = false;
  }

  function goTo(next) {
    position = next;
    box.ariaBusy = true;
    showNotice("");
    showControls();
    showPicture().catch(() => {
      if (next !== position) return;
      pause();
      position = onScreen;
      showControls();
      showNotice(MISSING);
      box.ariaBusy = false;
    });
  }

  function pause() {
    clearInterval(player);
    player = null;
  }

  // Follows the outcome of an action, as position.js gives it.
  function follow({ next, refusal, offer }, go = goTo) {
    pause();
    if (next) return go(next);
    showControls(); // which puts back what the reader has moved
    showNotice(refusal, offer?.label, () => go(offer.next));
  }

  function play(from) {
    player = setInterval(() => {
      if (position !== onScreen) return;
      if (position.step + 1 >= position.state.last) pause();
      goTo(ways.change(position, "step", position.step + 1).next);
    }, recording.pace);
    goTo(from);
  }

  function change(name, value) {
    if (name === "more") {
      isUnfolded = value;
      showControls();
    } else if (name !== "play") {
      follow(ways.change(position, name, value));
    } else if (value) {
      const isAtEnd = position.step === position.state.last;
      follow(ways.change(position, "step", isAtEnd ? 0 : position.step), play);
    } else {
      follow({ next: position });
    }
  }

  function nudge(name, direction) {
    follow(ways.nudge(position, name, direction));
  }

  function point(event, place) {
    if (event === "release") return;
    box.focus({ preventScroll: true });
    const states = recording.draggable ? ways.dragged(position, shape) : [position.state];
    const targets = states.flatMap((state) => state.targets[shape]);
    const radius = recording.draggable ? Infinity : CLICK_RADIUS;
    const target = nearestPlace(targets, place, model.get("aspect"), radius);
    if (!target) return;
    // What can go nowhere from here says why, as its slider would.
    if (recording.draggable && states.length === 1) nudge(Object.keys(target[2])[0], 0);
    else follow(ways.click(position, target[2]));
  }

  // With the focus on the picture, the arrows move what a drag in the plane would.
  box.addEventListener("keydown", (event) => {
    const [across, up] = Object.keys(position.state.targets[shape][0]?.[2] ?? {});
    if (event.target !== box || !recording.draggable || !up || !directionOf(event)) return;
    event.preventDefault();
    nudge(/Left|Right/.test(event.key) ? across : up, directionOf(event));
  });

  showControls();
  await showPicture();
  followPointer(model, showLayers(model, parts.picture), point);
  followVerdict(model, parts.picture);
  new ResizeObserver(() => {
    const fitting = box.clientWidth < NARROW ? "narrow" : "wide";
    if (!box.clientWidth || fitting === shape) return;
    shape = fitting;
    goTo(position);
  }).observe(box);
  return box;
}
