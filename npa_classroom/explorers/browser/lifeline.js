import { exchange } from "./exchange.js";
import { followTheme } from "./theme.js";
import { keepUnsent } from "./unsent.js";

export default {
  render({ model, el }) {
    el.classList.add("npa-lifeline");
    const isText = (field) => field.matches(".npa-inputs :is(textarea, [type=text])");
    const unsent = keepUnsent((field) => isText(field) && el.parentElement?.contains(field));
    const line = exchange(model, el, undefined, () => line.isSettled() && unsent.settle());
    const stopWatching = followTheme(el);
    return () => {
      line.stop();
      unsent.stop();
      stopWatching();
    };
  },
};
