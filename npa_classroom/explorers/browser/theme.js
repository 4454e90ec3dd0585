// Colours come from the page. Hosts agree on no variable for the background, so we look at it.

function channels(colour) {
  return (colour.match(/[\d.]+/g) ?? []).map(Number);
}

function isDark([red, green, blue]) {
  return red + green + blue < 384;
}

function paperBehind(box) {
  for (let node = box.parentElement; node; node = node.parentElement) {
    const [red, green, blue, alpha = 1] = channels(getComputedStyle(node).backgroundColor);
    if (red !== undefined && alpha > 0.5) return [red, green, blue];
  }
  // A frame may be transparent all the way down. Then the text tells.
  return isDark(channels(getComputedStyle(box).color)) ? [255, 255, 255] : [17, 17, 17];
}

// Sets --npa-paper on the explorer around `el`, and calls `changed(paper, dark)` if it changes.
// Returns a function that stops watching.
export function followTheme(el, changed) {
  let known = "";
  function look() {
    const box = el.closest(".npa-explorer, .npa-workbench");
    if (!box?.isConnected) return;
    const colour = paperBehind(box);
    const paper = `rgb(${colour.join(",")})`;
    if (paper === known) return;
    known = paper;
    box.style.setProperty("--npa-paper", paper);
    box.classList.toggle("npa-on-dark", isDark(colour));
    changed?.(paper, isDark(colour));
  }
  // The colours can be read only once we are on the page, which is when we first get a size.
  const size = new ResizeObserver(look);
  size.observe(el);
  const theme = new MutationObserver(look);
  theme.observe(document.documentElement, { attributes: true });
  theme.observe(document.body, { attributes: true });
  return () => {
    size.disconnect();
    theme.disconnect();
  };
}
