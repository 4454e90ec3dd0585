// What the theme lacks: links into folds, formulas that fit, figures that enlarge,
// and contents that close.
(() => {
  "use strict";

  const LONGEST_UNBROKEN = 20; // characters in a cell of a table
  const SMALLEST_FORMULA = 0.7; // of its size; one that is still too wide scrolls

  function targetOf(hash) {
    return document.getElementById(hash.slice(1)) ?? document.querySelector(":target");
  }

  function unfold(target) {
    for (const fold of document.querySelectorAll("details")) {
      if (fold.contains(target)) fold.open = true;
    }
  }

  function land() {
    const target = targetOf(location.hash);
    unfold(target);
    target?.scrollIntoView({ behavior: "instant" });
  }

  // MathJax breaks no lines, and the theme cuts off the end of a formula in a sentence.
  function fitFormulas() {
    const holders = [...document.querySelectorAll("article .math:has(mjx-math)")];
    for (const holder of holders) holder.style.removeProperty("--npa-fit");
    const fits = holders.map((it) => it.clientWidth / it.querySelector("mjx-math").offsetWidth);
    holders.forEach((holder, k) => {
      if (fits[k] < 0.995) holder.style.setProperty("--npa-fit", Math.max(0.98 * fits[k], SMALLEST_FORMULA));
      holder.classList.toggle("npa-scrolls", fits[k] < SMALLEST_FORMULA);
    });
  }

  // The formulas move the text as they are set. After Back or a reload the reader's place is kept.
  async function onArrival() {
    unfold(targetOf(location.hash));
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    fitFormulas();
    if (performance.getEntriesByType("navigation")[0]?.type === "navigate") land();
  }

  function onLink({ target }) {
    const link = target.closest("a[href]");
    if (!link) return;
    link.closest("dialog")?.close(); // the contents, on a phone
    if (link.href === location.href) unfold(targetOf(link.hash)); // no hashchange will come
  }

  function enlarge(image) {
    const dialog = document.body.appendChild(document.createElement("dialog"));
    dialog.className = "npa-enlarged";
    dialog.ariaLabel = "The figure, enlarged";
    dialog.innerHTML = '<div tabindex="0" autofocus></div><button type="button">Close</button>';
    const copy = dialog.firstChild.appendChild(new Image());
    Object.assign(copy, { src: image.src, alt: image.alt });
    const drawn = Number(image.getAttribute("width")) || image.naturalWidth;
    const fitting = Math.min(innerWidth, (innerHeight * image.width) / image.height);
    copy.style.width = `${Math.max(drawn, fitting, image.width)}px`;
    dialog.addEventListener("click", () => dialog.close());
    dialog.addEventListener("keydown", (event) => event.stopPropagation()); // Sphinx would take Escape
    dialog.addEventListener("close", () => dialog.remove());
    dialog.showModal();
  }

  function letEnlarge(image) {
    const button = document.createElement("button");
    Object.assign(button, { type: "button", className: "npa-figure", title: "Enlarge" });
    button.addEventListener("click", (event) => {
      event.preventDefault(); // Sphinx links a picture that has a width to its file
      enlarge(image);
    });
    (image.closest("a.image-reference") ?? image).replaceWith(button);
    button.append(image);
  }

  for (const image of document.querySelectorAll("article img")) {
    if (!image.closest(".npa-explorer, a:not(.image-reference)")) letEnlarge(image);
  }
  for (const cell of document.querySelectorAll(".cell_output td")) {
    if (cell.textContent.length <= LONGEST_UNBROKEN) cell.style.whiteSpace = "nowrap";
  }
  addEventListener("load", onArrival);
  addEventListener("hashchange", land);
  addEventListener("click", onLink);
  addEventListener("resize", fitFormulas);
  addEventListener("toggle", fitFormulas, { capture: true });
})();
