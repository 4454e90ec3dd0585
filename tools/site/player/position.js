// Where we are in a recording, and where each of the reader's actions leads. A position is a group,
// the setting to show for it, a state in it and a step of play. It may have a remark on how it
// differs from what was asked.
import { controlsIn } from "./controls.js";
import { nearestGroup, nearestState, nextValue } from "./nearest.js";

const NOT_RECORDED = "That choice needs the notebook. This is the nearest one that was recorded.";
const NOT_PLAYED = "Single steps were recorded from a few starts only. This is the nearest of them.";

export function waysThrough(recording, opening) {
  const layouts = recording.layouts.map(controlsIn);
  const groupsOf = (example) => recording.groups.filter((it) => it.setting.example === example);
  const at = (group, state, remark = "") => ({ group, setting: group.setting, state, step: state.step, remark });

  function pick(values, names) {
    return Object.fromEntries(Object.entries(values).filter(([name]) => name in names));
  }

  // An example has its own controls, so it opens afresh.
  function open(example) {
    const groups = groupsOf(example);
    const [first] = groups;
    if (example !== opening.example) return at(first, first.states[0]);
    const controls = layouts[first.layout];
    const { group } = nearestGroup(groups, controls, pick(opening, first.setting), {});
    return at(group, nearestState(group.states, controls, pick(opening, group.states[0].sliders)));
  }

  // The values of a control that can be reached from here.
  function recorded({ group, state }, name) {
    if (name === "step") return [...Array(state.last + 1).keys()];
    if (name in state.sliders) return [...new Set(group.states.map((it) => it.sliders[name]))];
    const groups = name === "example" ? recording.groups : groupsOf(group.setting.example);
    return [...new Set(groups.map((it) => it.setting[name]))];
  }

  function toStep({ group, state }, step) {
    const played = group.states.filter((it) => it.isPlayed);
    const found = nearestState(played, layouts[group.layout], state.sliders);
    const remark = found === state ? "" : NOT_PLAYED;
    return { ...at(group, found, remark), step: Math.min(step, found.last) };
  }

  function toSetting(from, changes) {
    const { setting } = from;
    const controls = layouts[from.group.layout];
    const snapped = {};
    for (const [name, value] of Object.entries(changes)) {
      const gap = (other) => Math.abs(other - value);
      const isSlider = controls[name].kind === "slider";
      snapped[name] = isSlider ? recorded(from, name).sort((a, b) => gap(a) - gap(b))[0] : value;
    }
    const { group, isExact } = nearestGroup(groupsOf(setting.example), controls, setting, snapped);
    const state = nearestState(group.states, controls, from.state.sliders);
    const position = at(group, state, isExact ? "" : NOT_RECORDED);
    if (isExact) position.setting = { ...setting, ...snapped }; // seeds stay in the menus that chose them
    return recording.keepsStep ? toStep(position, from.step) : position;
  }

  function change(from, changes) {
    const { group, state } = from;
    const [name] = Object.keys(changes);
    if (name === "example") return open(changes.example);
    if (name === "step") return toStep(from, changes.step);
    if (name in group.setting) return toSetting(from, changes);
    return at(group, nearestState(group.states, layouts[group.layout], state.sliders, changes));
  }

  function nudge(from, name, direction) {
    const { group, state } = from;
    if (name in state.sliders) {
      const beyond = group.states.filter((it) => (it.sliders[name] - state.sliders[name]) * direction > 0);
      return at(group, nearestState(beyond, layouts[group.layout], state.sliders) ?? state);
    }
    const present = name === "step" ? from.step : group.setting[name];
    const value = nextValue(recorded(from, name), present, direction);
    return value === undefined ? from : change(from, { [name]: value });
  }

  return { first: { ...open(opening.example), step: recording.step }, change, nudge, recorded };
}
