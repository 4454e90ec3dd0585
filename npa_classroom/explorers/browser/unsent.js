// After a lost message the kernel sends its own state again, and with it an older text for a box.
// So what the reader has typed is kept here until the kernel has it.

// `isOurs(field)` says which boxes to look after. Call `settle()` when no answer is awaited.
export function keepUnsent(isOurs) {
  const typed = new Map();
  const done = new AbortController();
  function see({ target, type }) {
    if (isOurs(target)) typed.set(target, { text: target.value, wasSent: type === "change" });
  }
  for (const type of ["input", "change"]) document.addEventListener(type, see, { capture: true, signal: done.signal });
  return {
    settle() {
      for (const [field, { text, wasSent }] of typed) {
        if (field.value !== text) {
          field.value = text;
          field.dispatchEvent(new Event("change", { bubbles: true })); // which ipywidgets sends
        } else if (wasSent) {
          typed.delete(field);
        }
      }
    },
    stop: () => done.abort(),
  };
}
