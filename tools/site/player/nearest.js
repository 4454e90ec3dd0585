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

function membersOf(values, controls) {
  const isMember = (name) => isUnordered(controls[name]) && values[name] !== controls[name].options[0].value;
  return [...new Set(Object.keys(values).filter(isMember).map((name) => values[name]))];
}

// Two choices have the same key if they ask the same question.
export function keyOf(values, controls) {
  const names = Object.keys(values).filter((name) => !isUnordered(controls[name]));
  return JSON.stringify([names.sort().map((name) => [name, values[name]]), membersOf(values, controls).sort()]);
}

// A click was recorded with the set in one order, and the reader may have it in another.
// So only its news is used: the member that it adds, or else the one that it takes out.
export function inReadersOrder(changes, present, controls) {
  const menus = Object.keys(changes).filter((name) => isUnordered(controls[name]));
  const [had, wanted] = [membersOf(present, controls), membersOf(changes, controls)];
  const added = wanted.filter((it) => !had.includes(it));
  const members = added.length ? [...had, ...added].slice(-menus.length) : had.filter((it) => wanted.includes(it));
  const seated = menus.map((name, k) => [name, members[k] ?? controls[name].options[0].value]);
  return { ...changes, ...Object.fromEntries(seated) };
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
