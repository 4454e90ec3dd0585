// What the front end shows us of its kernel and its controls. Some show no kernel, as Colab does.

// ipykernel 7 can go deaf for good if a message arrives just as it replies to a cell. So nothing
// is sent unasked while cells run, nor for this many milliseconds after.
const QUIET_AFTER_CELL = 700;
const NOTICEABLE = 1000; // milliseconds of a running cell

export function watchKernel(model) {
  const kernel = model.widget_manager?.kernel;
  let isRunning = null; // whether a cell is, or null until we have seen
  let lastChange = performance.now();
  let lastSeen = lastChange;
  let isGone = false;

  function seeMessage(_, { msg }) {
    const type = msg.header.msg_type;
    if (type !== "execute_request" && msg.parent_header?.msg_type !== "execute_request") return;
    lastSeen = performance.now();
    if (type !== "execute_request" && type !== "status") return;
    isRunning = type === "execute_request" || msg.content.execution_state === "busy";
    lastChange = lastSeen;
  }
  function seeStatus() {
    if (/starting|dead/.test(kernel.status)) isGone = true;
  }
  function seeConnection() {
    isRunning = null; // a cell's end may have been lost
  }
  function isBusy() {
    if (isRunning === null && kernel?.status !== "busy") isRunning = false;
    return isRunning ?? true;
  }
  const isAway = () => (kernel?.connectionStatus ?? "connected") !== "connected";

  kernel?.anyMessage?.connect(seeMessage);
  kernel?.statusChanged?.connect(seeStatus);
  kernel?.connectionStatusChanged?.connect(seeConnection);
  return {
    isListening: () => !isAway() && !isBusy() && performance.now() - lastSeen > QUIET_AFTER_CELL,
    trouble() {
      if (isGone || kernel?.isDisposed) return "gone";
      if (isAway()) return "away";
      return isBusy() && performance.now() - lastChange > NOTICEABLE ? "busy" : "";
    },
    // JupyterLab reconnects by itself, but gives up after seven refusals.
    keepTrying() {
      if (kernel?.connectionStatus === "disconnected") kernel.reconnect().catch(() => {});
    },
    stop() {
      kernel?.anyMessage?.disconnect(seeMessage);
      kernel?.statusChanged?.disconnect(seeStatus);
      kernel?.connectionStatusChanged?.disconnect(seeConnection);
    },
  };
}

// A control sends nothing while its last change is unanswered, so one lost message silences it
// for good. ipywidgets has no public way to see that or to end it.
export function watchControls(model) {
  let controls = [];
  async function find() {
    const wanted = model.get("controls").map(async (id) => model.widget_manager.get_model(id));
    controls = (await Promise.allSettled(wanted)).map((found) => found.value).filter(Boolean);
  }
  const waiting = () => controls.filter((control) => control.comm && control._pending_msgs > 0);
  model.on("change:controls", find);
  find();
  return {
    all: () => controls,
    areWaiting: () => waiting().length > 0,
    // As if the answer had come. A move that was held back is now sent.
    stopWaiting() {
      for (const control of waiting()) {
        control._pending_msgs = 1;
        control._handle_status({ content: { execution_state: "idle" } });
      }
    },
    disable() {
      for (const control of controls) control.set("disabled", true);
    },
  };
}
