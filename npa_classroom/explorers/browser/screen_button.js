// Where the page may not take the screen (a phone, a frame), the explorer fills the window.
// Returns a function that stops watching the screen.
export function addScreenButton(el) {
  el.classList.add("npa-full-screen");
  const button = el.appendChild(document.createElement("button"));
  button.className = "jupyter-button widget-button";
  const explorer = () => el.closest(".npa-explorer");
  let full = false;
  let isLeaving = false;
  const set = (state) => {
    const box = explorer();
    button.textContent = state ? "leave full screen" : "full screen";
    if (state === full || !box) return;
    full = state;
    isLeaving = false;
    box.classList.toggle("npa-full", full);
    // JupyterLab's shortcuts would edit a notebook that nobody can see.
    box.toggleAttribute("data-lm-suppress-shortcuts", full);
    if (full) return;
    box.popover = null;
    box.scrollIntoView({ block: "nearest" });
  };
  // The page may have the screen too, as a deck does, and then it keeps it.
  const leave = () => {
    if (document.fullscreenElement !== explorer()) return set(false);
    if (!isLeaving) document.exitFullscreen();
    isLeaving = true;
  };
  button.addEventListener("click", async () => {
    const box = explorer();
    if (full) return leave();
    set(true);
    try {
      await box.requestFullscreen();
    } catch {
      box.popover = "auto"; // which Escape closes too
      box.ontoggle = (event) => set(event.newState === "open");
      box.showPopover();
    }
  });
  const changed = () => set(document.fullscreenElement === explorer());
  document.addEventListener("fullscreenchange", changed);
  set(false);
  return () => document.removeEventListener("fullscreenchange", changed);
}
