// What a key or a finger means on a slider, be it a live one or a recorded one.

const SIDEWAYS = 8; // pixels

export const DIRECTIONS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

// A finger that lands on a slider may be about to scroll. It slides once it has gone sideways.
export function isSlide(from, to) {
  const [across, down] = [to.clientX - from.clientX, to.clientY - from.clientY].map(Math.abs);
  return across > Math.max(SIDEWAYS, down);
}
