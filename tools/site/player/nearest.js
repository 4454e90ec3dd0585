// Looks a choice up among the recorded states. A choice is the value of each control, by its name,
// and `controls` holds each control's description likewise.

export function leastBy(candidates, cost) {
  let found;
  let least = Infinity;
  for (const candidate of candidates) {
    const its = cost(candidate);
    if (its < least) [found, least] = [candidate, its];
  }
  return found;
}

// Menus that say so fill one set, such as three seeds. Their first option adds nothing to it.
export function isUnordered(about) {
  return Boolean(about?.classes.includes("npa-unordered"));
}

// Two choices have the same key if they ask the same question.
export function keyOf(values, controls) {
  const named = [];
  const members = new Set();
  for (const name of Object.keys(values).sort()) {
    if (!isUnordered(controls[name])) named.push(name, values[name]);
    else if (values[name] !== controls[name].options[0].value) members.add(values[name]);
  }
  return JSON.stringify([named, [...members].sort()]);
}

// To move a slider, however far, is less of a change than to switch anything else.
export function nearestState(states, controls, wish) {
  function gap(name, value) {
    const about = controls[name];
    if (about?.kind !== "slider") return value === wish[name] ? 0 : 1;
    return ((value - wish[name]) / (about.max - about.min || 1)) ** 2 / 2;
  }
  const names = Object.keys(wish);
  return leastBy(states, ({ values }) => names.reduce((sum, name) => sum + gap(name, values[name]), 0));
}
