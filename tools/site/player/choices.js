// A part of a recording is one example, with every combination of its `choices`.
// So whatever values its controls show, a recorded state has them.

// The name of the reel that holds these values, and their place in it.
export function whereIs({ choices, places, reels }, values) {
  let number = 0;
  for (const [name, offered] of choices) number = number * offered.length + offered.indexOf(values[name]);
  const [reel, place] = places[number];
  return { reel: reels[reel], place };
}

// Each control has the value that is wished for, if that is on offer, and otherwise its first.
export function valuesIn({ choices }, wish) {
  return Object.fromEntries(choices.map(([name, its]) => [name, its.includes(wish[name]) ? wish[name] : its[0]]));
}

// With a `direction`, 1 or -1, only the values that lie that way count.
export function nearestValue(offered, value, direction = 0) {
  const ahead = offered.filter((it) => !direction || (it - value) * direction > 0);
  return ahead.sort((a, b) => Math.abs(a - value) - Math.abs(b - value))[0] ?? value;
}

// Some `menus` fill one set, such as three seeds, to which the value `nobody` adds nothing.
// A click was recorded with the set in one order, and the reader may have it in another.
// So only its news is used: the member that it adds, or else the one that it takes out.
export function inReadersOrder(changes, present, menus, nobody) {
  const membersOf = (values) => [...new Set(menus.map((name) => values[name]))].filter((it) => it !== nobody);
  const [had, wanted] = [membersOf(present), membersOf(changes)];
  const added = wanted.filter((it) => !had.includes(it));
  const members = added.length ? [...had, ...added].slice(-menus.length) : had.filter((it) => wanted.includes(it));
  return Object.fromEntries(menus.map((name, k) => [name, members[k] ?? nobody]));
}
