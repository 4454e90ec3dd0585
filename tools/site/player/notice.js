// The line under a recorded explorer, which gives way to a notice. Neither covers the picture's title.
import { element } from "./element.js";

const ABOUT =
  "The runs were computed beforehand, so a start or a slider snaps to a recorded value. " +
  "A dashed control was not recorded from here.";

// Returns `show(text)`. An offer adds the `label` of a button, and what to do if that is pressed.
export function addNotice(footer) {
  const notice = element("div", "npa-notice", footer);
  notice.ariaLive = "polite";
  element("p", "npa-line", footer).textContent = ABOUT;

  return (text, label, accept) => {
    const asker = document.activeElement;
    notice.textContent = text;
    if (!label) return;
    const button = element("button", "jupyter-button", notice);
    button.textContent = label;
    button.addEventListener("click", () => {
      asker.focus({ preventScroll: true });
      accept();
    });
    // Then Enter accepts. A slider or a menu keeps the focus, since it may be in use.
    if (asker.matches("button")) button.focus({ preventScroll: true });
  };
}
