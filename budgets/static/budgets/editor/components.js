// The lines of an input: its readings, and each component of its uncertainty.
import { attachDatasheet, looksLikeFormula } from "./datasheet.js";
import { bind, clone, part, show } from "./fields.js";
import { joinReadings, onPastedReadings, splitReadings } from "./readings.js";
import { budget, changed, has, mapping, put } from "./state.js";

const SIZE_KEYS = ["expanded", "half_width", "standard", "resolution"];
const KEYS_OF_ONE_KIND = [...SIZE_KEYS, "k", "probability", "distribution", "beta", "d"];
const SHAPE_KEYS = { trapezoidal: "beta", curvilinear: "d" };
const UNLIMITED = ["normal", "lognormal", "gamma"];

// How a line is shown is not part of the document.
const chosenKinds = new WeakMap();
const opened = new WeakSet();

const sizeKeyOf = (component) => SIZE_KEYS.find((key) => has(component, key)) ?? "standard";

function kindOf(component) {
  const key = sizeKeyOf(component);
  return chosenKinds.get(component) ?? (key === "half_width" && looksLikeFormula(component[key]) ? "datasheet" : key);
}

/** Makes a component, new or not, one of this kind. Its size and label stay. */
export function setKind(component = mapping(), kind) {
  const [from, to] = [sizeKeyOf(component), kind === "datasheet" ? "half_width" : kind];
  if (from !== to || !has(component, from)) {
    const size = component[from] ?? "";
    for (const key of KEYS_OF_ONE_KIND) delete component[key];
    component[to] = size;
    if (to === "expanded") component.k = "2";
  }
  chosenKinds.set(component, kind);
  if (kind === "datasheet") opened.add(component);
  return component;
}

/** The row under a line, for what is seldom needed. What is set there is summed up under the size. */
function attachDetails(line, details, owner) {
  const button = part(line, "more");
  const caption = Object.assign(document.createElement("div"), { className: "caption" });
  (part(line, "size") ?? part(line, "readings")).after(caption);
  const refresh = () => {
    const set = [...details.querySelectorAll("[data-summary]")].filter((field) => field.value);
    const summary = set.map((field) => field.dataset.summary.replace("{0}", () => field.selectedOptions?.[0].text ?? field.value));
    caption.textContent = opened.has(owner) ? "" : summary.join(" · ");
    details.hidden = !opened.has(owner);
    button.setAttribute("aria-expanded", String(!details.hidden));
  };
  button.addEventListener("click", () => {
    if (!opened.delete(owner)) opened.add(owner);
    refresh();
  });
  details.addEventListener("input", refresh);
  refresh();
}

function attachCoverage(cell, component, place) {
  const [which, number] = [part(cell, "coverage-kind"), part(cell, "coverage")];
  which.value = has(component, "probability") ? "probability" : "k";
  bind(number, component, which.value, `${place}.${which.value}`);
  which.addEventListener("change", () => {
    delete component.k;
    delete component.probability;
    component[which.value] = which.value === "k" ? "2" : "0.95";
    bind(number, component, which.value, `${place}.${which.value}`);
    changed();
  });
}

function attachDistribution(cell, component, place) {
  const [distribution, shape] = [part(cell, "distribution"), part(cell, "shape")];
  const showShape = () => {
    const key = SHAPE_KEYS[component.distribution];
    shape.hidden = !key;
    delete shape.dataset.place;
    if (key) bind(shape, component, key, `${place}.${key}`).placeholder = key === "beta" ? "β" : "±d";
  };
  bind(distribution, component, "distribution", `${place}.distribution`, () => {
    for (const [name, key] of Object.entries(SHAPE_KEYS)) if (name !== component.distribution) delete component[key];
    showShape();
  });
  const usual = has(component, "half_width") ? "rectangular" : "normal";
  distribution.querySelector('option[value=""]').remove();
  if (usual === "rectangular") for (const name of UNLIMITED) distribution.querySelector(`option[value="${name}"]`).remove();
  show(distribution, component.distribution ?? usual);
  showShape();
}

export function componentRows(name, component, place) {
  const [line, details] = [clone("line"), clone("component-details")];
  const [kind, key] = [kindOf(component), sizeKeyOf(component)];
  line.dataset.place = line.dataset.line = place;
  part(line, "kind").value = kind;
  bind(part(line, "label"), component, "label", `${place}.label`);
  // An empty size keeps its key, which says what kind of component this is.
  const size = bind(part(line, "size"), component, key, `${place}.${key}`, () => (component[key] ??= ""));
  size.placeholder = part(line, "kind").selectedOptions[0].dataset.hint;

  const parameters = part(line, "parameters");
  parameters.append(clone({ expanded: "coverage", resolution: "rectangular" }[key] ?? "distribution"));
  if (key === "expanded") attachCoverage(parameters, component, place);
  else if (key !== "resolution") attachDistribution(parameters, component, place);

  for (const each of ["type", "dof", "source", "group"]) bind(part(details, each), component, each, `${place}.${each}`);
  const relative = bind(part(details, "relative"), component, "relative", `${place}.relative`, () =>
    put(component, "relative", relative.value && /^(true|yes)$/i.test(relative.value)),
  );
  const datasheet = part(details, "datasheet");
  if (kind === "datasheet") attachDatasheet(datasheet, size, name, () => Object.keys(budget.inputs));
  else datasheet.remove();
  attachDetails(line, details, component);
  return [line, details];
}

export function readingsRows(input, place) {
  const [line, details] = [clone("line"), clone("readings-details")];
  line.dataset.line = `${place}.readings`;
  part(line, "kind").value = "readings";
  part(line, "label").replaceWith(clone("type-a"));
  part(line, "parameters").remove();

  const field = clone("readings");
  part(line, "size").parentElement.colSpan = 2;
  part(line, "size").replaceWith(field);
  field.dataset.place = `${place}.readings`;
  field.value = joinReadings(input.readings ?? []);
  field.oninput = () => {
    input.readings = splitReadings(field.value);
    changed();
  };
  onPastedReadings(field, (readings) => {
    const [before, after] = [field.value.slice(0, field.selectionStart), field.value.slice(field.selectionEnd)];
    field.value = joinReadings([...splitReadings(before), ...readings, ...splitReadings(after)]);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });

  for (const each of ["pooled_sd", "pooled_dof", "autocorrelation"]) bind(part(details, each), input, each, `${place}.${each}`);
  attachDetails(line, details, input);
  return [line, details];
}

export function exactRows() {
  const line = clone("line");
  line.classList.add("exact");
  part(line, "kind").value = "exact";
  for (const each of ["label", "size", "more", "remove"]) part(line, each).remove();
  return [line];
}
