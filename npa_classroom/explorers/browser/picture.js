// The picture's parts, put together beside a kernel.
import { conversation } from "./conversation.js";
import { showLayers } from "./layers.js";
import { followPointer } from "./pointer.js";
import { comeBackAfterRunAll } from "./run_all.js";
import { followVerdict } from "./verdict.js";

export default {
  render({ model, el }) {
    const layers = showLayers(model, el);
    const caughtUp = followPointer(model, layers, (event, at) => talk.tell(event, at));
    const talk = conversation(model, el, caughtUp);
    const stops = [layers.stop, talk.stop, followVerdict(model, el), comeBackAfterRunAll(model, el)];
    return () => stops.forEach((stop) => stop());
  },
};
