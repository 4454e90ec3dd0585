// Typeset, shrink the text of any slide that is too full, and then start the show.
// The same page is the handout, and each of the previews in the speaker's window.

const SMALLEST = 12; // pixels; the course's own slides need nothing near it
const SMALLEST_UNWRAPPED = 28; // pixels, of code
const QUERY = new URLSearchParams(location.search);
const IS_HANDOUT = QUERY.has("print-pdf");
const IS_PREVIEW = QUERY.has("receiver");
// What clickers send: forward, back, and a blank screen.
const CLICKER = /^(Page(Up|Down)|Arrow\w+|[ .b])$/;
const PAGE_UP = 33;

// The speaker's window gets the notes' HTML and none of our styles, nor MathJax's. Without the
// first rule, it would show each formula's copy for screen readers too.
const NOTES_STYLE = `
  mjx-assistive-mml { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
  mjx-container { position: relative; }
  mjx-container[display] { display: block; margin: 0.5em 0; text-align: center; }
  mjx-container > svg { max-width: 100%; }
  .whole { white-space: nowrap; }
  img { max-width: 100%; }
  pre { white-space: pre-wrap; font-size: 0.8em; }
  h4 { margin: 1em 0 0; }
`;

function fit(box) {
  const overflows = () => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;
  box.style.fontSize = "";
  let size = parseFloat(getComputedStyle(box).fontSize);
  while (overflows() && size > SMALLEST) box.style.fontSize = `${--size}px`;
}

// Code shrinks a little to keep its lines whole, and beyond that it wraps.
function fitBody(body) {
  fit(body);
  if (!body.querySelector("pre") || parseFloat(getComputedStyle(body).fontSize) >= SMALLEST_UNWRAPPED) return;
  body.classList.add("wraps");
  fit(body);
}

function keepVerdictFitted(holder) {
  const refit = () => holder.querySelectorAll(".npa-verdict .widget-html-content").forEach(fit);
  new MutationObserver(refit).observe(holder, { subtree: true, childList: true, attributeFilter: ["class"] });
  holder.addEventListener("fullscreenchange", refit);
  Reveal.on("slidechanged", refit);
}

function unbroken(node) {
  const whole = Object.assign(document.createElement("span"), { className: "whole" });
  node.before(whole);
  whole.append(node);
  return whole;
}

function keepWithPunctuation(formula) {
  const [before, after] = [formula.previousSibling, formula.nextSibling];
  const opening = before?.data?.match(/[("“]+$/);
  const closing = after?.data?.match(/^[.,;:?!)"”]+/);
  if (!opening && !closing) return;
  const whole = unbroken(formula);
  if (opening) whole.prepend(before.splitText(opening.index));
  if (closing) {
    after.splitText(closing[0].length);
    whole.append(after);
  }
}

// No line ends in the "M-" of "M-tensor".
function keepLetterWithWord(parent) {
  for (const text of [...parent.childNodes].filter((it) => it.nodeType === Node.TEXT_NODE)) {
    for (const found of [...text.data.matchAll(/\b[A-Z]-\w+/g)].reverse()) {
      const word = text.splitText(found.index);
      word.splitText(found[0].length);
      unbroken(word);
    }
  }
}

function addStyle(notes) {
  if (!notes.textContent.trim()) return;
  const style = notes.appendChild(document.createElement("style"));
  style.textContent = NOTES_STYLE.replace(/^ +/gm, ".speaker-controls-notes .value ");
}

function leaveFullScreen() {
  document.querySelector(".npa-full .npa-full-screen button")?.click();
}

// An explorer uses the arrows and Space too. In full screen it has them only after Tab.
function takeClickerKeys() {
  let hasTabbed = false;
  function isForDeck({ key, target }) {
    if (key.startsWith("Page")) return true;
    if (document.querySelector(".npa-full") && !hasTabbed) return true;
    if (target.matches("button")) return key !== " ";
    return !key.startsWith("Arrow") && !(hasTabbed && target.matches("select, input"));
  }
  function take(event) {
    if (event.key === "Tab") hasTabbed = true;
    if (!CLICKER.test(event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    if (!document.querySelector(".npa-full, .npa-explorer:focus-within") || !isForDeck(event)) return;
    event.preventDefault();
    event.stopPropagation();
    event.target.blur();
    leaveFullScreen();
    Reveal.triggerKey(event.key === " " && event.shiftKey ? PAGE_UP : event.keyCode);
  }
  addEventListener("pointerdown", () => (hasTabbed = false), { capture: true });
  addEventListener("keydown", take, { capture: true });
}

// This runs before the player, which in a handout or a preview then finds nothing to bring to life.
for (const holder of document.querySelectorAll(".npa-recorded")) {
  if (IS_HANDOUT || IS_PREVIEW) holder.replaceWith(holder.querySelector(".npa-still"));
  else keepVerdictFitted(holder);
}
document.body.classList.toggle("preview", IS_PREVIEW);
takeClickerKeys();
// The speaker's window moves the deck too, with no key pressed here.
for (const event of ["slidechanged", "paused", "overviewshown"]) Reveal.on(event, leaveFullScreen);

window.MathJax = {
  tex: { inlineMath: [["$", "$"]] },
  options: { enableMenu: false },
  startup: {
    async pageReady() {
      document.body.classList.add("measuring"); // hidden slides have no size
      await MathJax.startup.defaultPageReady();
      document.querySelectorAll("mjx-container").forEach(keepWithPunctuation);
      document.querySelectorAll(".body :is(p, li, strong, em)").forEach(keepLetterWithWord);
      document.querySelectorAll("section > .body").forEach(fitBody);
      document.querySelectorAll(".notes").forEach(addStyle);
      document.body.classList.remove("measuring");
      Reveal.initialize({
        width: 1280,
        height: 720,
        margin: 0,
        maxScale: 8,
        center: false,
        display: "flex",
        hash: true,
        slideNumber: "c/t",
        controls: false,
        transition: "none",
        scrollActivationWidth: 0,
        pdfMaxPagesPerSlide: 1,
        plugins: [RevealNotes],
      });
    },
  },
};
