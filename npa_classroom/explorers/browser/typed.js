// A number that is typed beside a slider. ipywidgets would read as much of it as it can, and say
// nothing: "2,5" and "2 1/2" would both be 2.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MAY_BE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

// Returns the value to use, and a remark if that is not what was typed.
export function readTyped(typed, { description, value, min, max }, isWhole) {
  const text = typed.trim().replaceAll("−", "-");
  const refuse = (why) => [value, `“${text.slice(0, 20)}” ${why}, so ${description} stays ${value}.`];
  const pointed = text.replace(",", ".");
  if (MAY_BE_THOUSANDS.test(text)) return refuse(`could be ${text.replace(",", "")} or ${pointed}`);
  if (!NUMBER.test(pointed)) return refuse(`is not a number such as ${isWhole ? 2 : 2.5}`);
  const number = Number(pointed);
  if (isWhole && !Number.isInteger(number)) return refuse("is not a whole number");
  const allowed = Math.min(Math.max(number, min), max);
  if (allowed === number) return [number, ""];
  return [allowed, `${description} goes from ${min} to ${max}, so “${text.slice(0, 20)}” became ${allowed}.`];
}
