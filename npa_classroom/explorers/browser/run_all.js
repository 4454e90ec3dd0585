// All in milliseconds.
const LOOK_GAP = 150; // between two looks at where Run All has left the page
const SETTLING = 3000; // for the page to stop shifting
const SLOWEST_CELL = 60000; // after which we stop looking

// Run All leaves JupyterLab at the last cell. A notebook that opens with an explorer calls the
// reader back to it, unless the reader has moved since. Returns a function that stops looking.
export function comeBackAfterRunAll(model, stage) {
  const cells = model.widget_manager?.context?.model?.cells;
  const first = [...(cells ?? [])].find((cell) => cell.type === "code");
  if (!first) return () => {};
  const notebook = () => stage.closest(".jp-Notebook"); // the page may hold several
  const isAtEnd = () =>
    notebook()?.querySelector(`.jp-Cell.jp-mod-active[data-windowed-list-index="${cells.length - 1}"]`);
  let giveUp = performance.now() + SLOWEST_CELL;
  const done = new AbortController();
  function stop() {
    clearInterval(timer);
    done.abort();
  }
  const seeReader = ({ target }) => notebook()?.contains(target) && stop();
  for (const event of ["wheel", "pointerdown", "keydown"]) {
    document.addEventListener(event, seeReader, { signal: done.signal, capture: true });
  }
  // The page goes on shifting while outputs arrive, and a cell far off the screen may be hidden.
  const timer = setInterval(() => {
    if (performance.now() > giveUp) return stop();
    if (first.executionCount !== model.get("run")) return;
    giveUp = Math.min(giveUp, performance.now() + SETTLING);
    if (!isAtEnd()) return;
    const explorer = stage.closest(".npa-explorer");
    if (explorer.offsetHeight) explorer.scrollIntoView({ block: "end" });
    else notebook().querySelector(".jp-WindowedPanel-outer")?.scrollTo(0, 0);
  }, LOOK_GAP);
  return stop;
}
