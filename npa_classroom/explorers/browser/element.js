export function element(tag, className, parent) {
  const made = Object.assign(document.createElement(tag), { className, draggable: false });
  return parent.appendChild(made);
}
