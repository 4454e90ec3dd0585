// Typeset, shrink the text of any slide that is too full, and then start the show.

const SMALLEST = 12; // pixels; the course's own slides need nothing near it

function fit(slide) {
  const body = slide.querySelector(".body");
  const overflows = () => body.scrollHeight > body.clientHeight + 1 || body.scrollWidth > body.clientWidth + 1;
  let size = parseFloat(getComputedStyle(body).fontSize);
  while (overflows() && size > SMALLEST) body.style.fontSize = `${--size}px`;
}

function keepWithPunctuation(formula) {
  const next = formula.nextSibling;
  if (next?.nodeType !== Node.TEXT_NODE || !/^[.,;:?)]/.test(next.data)) return;
  const whole = Object.assign(document.createElement("span"), { className: "whole" });
  next.splitText(1);
  formula.before(whole);
  whole.append(formula, next);
}

window.MathJax = {
  tex: { inlineMath: [["$", "$"]] },
  options: { enableMenu: false, enableAssistiveMml: false },
  startup: {
    async pageReady() {
      document.body.classList.add("measuring"); // hidden slides have no size
      await MathJax.startup.defaultPageReady();
      document.querySelectorAll("mjx-container").forEach(keepWithPunctuation);
      document.querySelectorAll("section").forEach(fit);
      document.body.classList.remove("measuring");
      Reveal.initialize({
        width: 1280,
        height: 720,
        margin: 0,
        center: false,
        display: "flex",
        hash: true,
        slideNumber: "c/t",
        controls: false,
        transition: "none",
        scrollActivationWidth: 0,
        plugins: [RevealNotes],
      });
    },
  },
};
