import { addScreenButton } from "./screen_button.js";

export default {
  render: ({ el }) => addScreenButton(el),
};
