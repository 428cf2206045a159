// Writes the formula for a data sheet's ±(a % of reading + b % of range + c), and reads its own formulas back.
import { part, show } from "./fields.js";

const TERM = String.raw`([^\[\]]+)`;
const PATTERNS = [
  [new RegExp(String.raw`^\[${TERM} %\]\*abs\(([^()]+)\)$`), "of-reading", "reading"],
  [new RegExp(String.raw`^\[${TERM} %\]\*\[${TERM}\]$`), "of-range", "range"],
  [new RegExp(String.raw`^\[${TERM}\]$`), "floor"],
];

export const looksLikeFormula = (size) => /\[|^\s*[\p{L}(]|^\s*[\d.]+(e[-+]?\d+)?\s*[*+/](?!\s*10)/u.test(String(size ?? ""));

function readBack(formula) {
  const typed = {};
  for (const term of formula.split(" + ")) {
    const [pattern, ...names] = PATTERNS.find(([each]) => each.test(term)) ?? [];
    if (!pattern || names[0] in typed) return {};
    names.forEach((name, index) => (typed[name] = term.match(pattern)[index + 1]));
  }
  return typed;
}

export function attachDatasheet(root, size, ownName, inputNames) {
  const fields = Object.fromEntries(PATTERNS.flatMap(([, ...names]) => names).map((name) => [name, part(root, name)]));
  const fill = () => {
    const typed = { reading: ownName, ...readBack(size.value) };
    for (const [name, field] of Object.entries(fields)) show(field, typed[name]);
  };
  const offerInputs = () => {
    const chosen = fields.reading.value;
    fields.reading.replaceChildren(...inputNames().map((name) => new Option(name)));
    show(fields.reading, chosen || ownName);
  };
  const write = () => {
    const typed = (name) => fields[name].value.trim();
    size.value = [
      typed("of-reading") && `[${typed("of-reading")} %]*abs(${typed("reading")})`,
      typed("of-range") && `[${typed("of-range")} %]*[${typed("range")}]`,
      typed("floor") && `[${typed("floor")}]`,
    ].filter(Boolean).join(" + ");
    size.oninput();
  };
  offerInputs();
  fill();
  fields.reading.addEventListener("focus", offerInputs);
  size.addEventListener("input", fill);
  for (const field of Object.values(fields)) field.addEventListener("input", write);
}
