// Where we are in a recording, and where each of the reader's actions leads. A position is a state,
// the values that the controls show for it, and a step of play.
//
// An action changes only what the reader has touched. So its outcome is either the `next` position,
// or a `refusal` in words. With that comes an `offer` of the nearest position, if there is one.
import { controlsIn } from "./controls.js";
import { inReadersOrder, isUnordered, keyOf, leastBy, nearestState } from "./nearest.js";

function choiceText(values, names, controls) {
  const parts = names.map((name) => {
    const { kind, label = name, options } = controls[name] ?? {};
    const value = values[name];
    if (kind === "toggle") return `“${label}” ${value ? "on" : "off"}`;
    if (kind === "menu") return `${label} “${options.find((it) => it.value === value).label}”`;
    return `${label} = ${value}`;
  });
  return new Intl.ListFormat("en-GB").format(parts);
}

export function waysThrough({ states, layouts, opening, step, keepsStep }) {
  const described = layouts.map(controlsIn);
  const controlsOf = (state) => described[state.layout];
  const byKey = new Map();
  const byExample = new Map();
  for (const state of states) {
    const key = keyOf(state.values, controlsOf(state));
    if (!byKey.get(key)?.isPlayed) byKey.set(key, state);
    if (!byExample.has(state.values.example)) byExample.set(state.values.example, []);
    byExample.get(state.values.example).push(state);
  }
  const statesOf = (values) => byExample.get(values.example);
  const stateFor = (values) => byKey.get(keyOf(values, controlsOf(statesOf(values)[0])));

  // As in the notebook, another example brings its own b and start, and leaves the rest alone.
  function wishFor({ values }, changes) {
    const wish = { ...values, ...changes };
    if (wish.example === values.example) return wish;
    const [first] = statesOf(wish);
    const isKept = (name) => name in wish && !controlsOf(first)[name]?.isComponent;
    const entries = Object.entries(first.values);
    return Object.fromEntries(entries.map(([name, own]) => [name, isKept(name) ? wish[name] : own]));
  }

  function arrival(from, state, values, wanted) {
    const isKept = keepsStep && state.isPlayed && values.example === from.values.example;
    return { state, values, step: Math.min(wanted ?? (isKept ? from.step : state.step), state.last) };
  }

  // `touched` names the controls that the reader has moved. If there are none, it was play.
  function refusal(from, wish, touched, candidates, step) {
    const controls = controlsOf(statesOf(wish)[0]);
    const state = nearestState(candidates, controls, wish);
    const asked = touched.length ? choiceText(state?.values ?? wish, touched, controls) : "play";
    if (!state) return { refusal: `The recording lacks ${asked}. That needs the notebook.` };
    const moved = Object.keys(wish).filter((it) => state.values[it] !== wish[it] && !touched.includes(it));
    const next = arrival(from, state, state.values, step);
    if (!moved.length) return { next };
    return {
      refusal: `Nothing has changed, since the recording lacks ${asked} with ${choiceText(wish, moved, controls)}.`,
      offer: { next, label: `Go on with ${choiceText(state.values, moved, controls)}` },
    };
  }

  function choose(from, changes) {
    const wish = wishFor(from, changes);
    const state = stateFor(wish);
    if (state) return { next: arrival(from, state, wish) };
    const touched = Object.keys(changes).filter((name) => changes[name] !== from.values[name]);
    const candidates = statesOf(wish).filter((it) => touched.every((name) => it.values[name] === wish[name]));
    return refusal(from, wish, touched, candidates);
  }

  function toStep(from, wanted) {
    const { state, values } = from;
    if (state.isPlayed) return { next: arrival(from, state, values, Math.max(wanted, 0)) };
    const played = statesOf(values).filter((it) => it.isPlayed);
    return refusal(from, values, [], played, Math.max(wanted, 0));
  }

  const known = new Map();
  // Every value of a control that was recorded in this example.
  function recorded({ state, values }, name) {
    if (name === "example") return [...byExample.keys()];
    const key = `${values.example} ${name}`;
    if (!known.has(key)) {
      const controls = controlsOf(state);
      const isInSet = (other) => isUnordered(controls[other]);
      const names = isInSet(name) ? Object.keys(controls).filter(isInSet) : [name];
      known.set(key, [...new Set(statesOf(values).flatMap((it) => names.map((each) => it.values[each])))]);
    }
    return known.get(key);
  }

  // Those of them that can be had while all else stays as it is.
  function reachable(from, name) {
    return recorded(from, name).filter((value) => stateFor(wishFor(from, { [name]: value })));
  }

  // A slider snaps to a value that it can reach. A key gives it a `direction`, 1 or -1.
  function slide(from, name, value, direction = 0) {
    const present = from.values[name];
    const open = reachable(from, name);
    if (open.length === 1) {
      const others = statesOf(from.values).filter((it) => it.values[name] !== present);
      return refusal(from, { ...from.values, [name]: value }, [name], others);
    }
    const ahead = open.filter((it) => !direction || (it - present) * direction > 0);
    return choose(from, { [name]: leastBy(ahead, (it) => Math.abs(it - value)) ?? present });
  }

  function change(from, name, value) {
    if (name === "step") return toStep(from, value);
    if (controlsOf(from.state)[name].kind === "slider") return slide(from, name, value);
    return choose(from, { [name]: value });
  }

  function nudge(from, name, direction) {
    if (name === "step") return toStep(from, from.step + direction);
    return slide(from, name, from.values[name], direction);
  }

  // The states between which a drag can go: they differ from this one only in what is dragged.
  function dragged({ state, values }, shape) {
    const moving = Object.assign({}, ...state.targets[shape].map((target) => target[2]));
    const others = Object.keys(values).filter((name) => !(name in moving));
    return statesOf(values).filter((it) => others.every((name) => it.values[name] === values[name]));
  }

  const click = (from, changes) => choose(from, inReadersOrder(changes, from.values, controlsOf(from.state)));
  const canPlay = ({ values }) => statesOf(values).some((it) => it.isPlayed);
  const first = { state: stateFor(opening), values: opening, step };
  return { first, click, change, nudge, recorded, reachable, dragged, canPlay };
}
