// The size is checked here, because a message over 10 MiB never reaches Python.
export default {
  render({ model, el }) {
    el.classList.add("npa-upload");
    const [button, chosen, input] = ["button", "span", "input"].map((tag) =>
      el.appendChild(document.createElement(tag)),
    );
    button.className = "jupyter-button widget-button";
    button.textContent = model.get("description");
    Object.assign(input, { type: "file", hidden: true });
    button.addEventListener("click", () => input.click());
    input.addEventListener("change", async () => {
      const [file] = input.files;
      if (!file) return;
      const about = { name: file.name, size: file.size };
      try {
        const fits = file.size <= model.get("limit");
        model.send(about, undefined, fits && file.size ? [await file.arrayBuffer()] : []);
      } catch {
        model.send({ ...about, unreadable: true });
      }
      input.value = ""; // so that the same file can be chosen again
    });
    const showName = () => (chosen.textContent = model.get("chosen"));
    model.on("change:chosen", showName);
    showName();

    // Pasted text could drop the connection too. What is left is still refused for its length.
    const limitText = ({ target }) => {
      if (target.matches?.(".npa-workbench :is(textarea, input[type=text])")) target.maxLength = 1e6;
    };
    document.addEventListener("focusin", limitText);
    return () => document.removeEventListener("focusin", limitText);
  },
};
