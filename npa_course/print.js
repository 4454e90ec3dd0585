// Readies a page for paper, and restores it afterwards. The book and the HTML export share this.
(() => {
  "use strict";

  const ROOM = 560; // pixels across A4, which is narrower than Letter, less margins and indents
  const UNBREAKABLE = "table, mjx-container, .MathJax_CHTML"; // formulas of MathJax 3 and 2
  const FOLDS = "details:not(.hide), details:has(.cell_output)"; // all but the book's folded code
  const undo = [];

  function change(object, name, value) {
    const before = object[name];
    object[name] = value;
    undo.push(() => (object[name] = before));
  }

  function leastWidth(element) {
    const before = element.style.cssText;
    element.style.cssText += "; zoom: 1; flex: none; width: min-content; max-width: none; table-layout: auto";
    const { width } = element.getBoundingClientRect();
    element.style.cssText = before;
    return width;
  }

  addEventListener("beforeprint", () => {
    const { dataset } = document.documentElement;
    if (dataset.theme) change(dataset, "theme", "light");
    for (const fold of document.querySelectorAll(FOLDS)) change(fold, "open", true);
    for (const element of document.querySelectorAll(UNBREAKABLE)) {
      if (element.parentElement.closest(UNBREAKABLE)) continue;
      const width = leastWidth(element);
      if (width > ROOM) change(element.style, "zoom", ROOM / width);
    }
  });

  addEventListener("afterprint", () => {
    for (const step of undo.splice(0).reverse()) step();
  });
})();
