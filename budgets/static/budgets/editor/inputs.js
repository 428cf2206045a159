// The grid of inputs: one <tbody> for each, which follows the names that the model uses.
import { componentRows, exactRows, readingsRows, setKind } from "./components.js";
import { bind, clone, part } from "./fields.js";
import { onPastedReadings, unitOf } from "./readings.js";
import { budget, changed, emit, has, mapping, on, prune, put, rename, undoable } from "./state.js";

const grid = document.getElementById("inputs");
const bodies = new Map();
const valuesSetAside = new WeakMap();
const TEMPERATURE = /(^|[\d\s])(°\s?[CFС]|℃|℉|deg[CF]|[mµμuм]?[KК\u212a])\s*$/;

const isBlank = (input) => !Object.keys(input ?? {}).length;
export const isTemperature = (text) => TEMPERATURE.test(String(text ?? ""));

/** A file may give the unit under a key of its own. The editor shows one quantity, and keeps it so once it is retyped. */
const valueOf = (input) => [input.value, !unitOf(input.value) && input.unit].filter(Boolean).join(" ");

function useReadings(input, readings) {
  valuesSetAside.set(input, valueOf(input));
  put(input, "unit", input.unit ?? unitOf(input.value));
  delete input.value;
  input.readings = readings;
}

function dropLine(input, component) {
  if (component) {
    input.uncertainty.splice(input.uncertainty.indexOf(component), 1);
    prune(input, "uncertainty");
  } else {
    for (const key of ["readings", "unit", "pooled_sd", "pooled_dof", "autocorrelation"]) delete input[key];
    put(input, "value", valuesSetAside.get(input));
  }
}

function changeKind(input, line, kind) {
  if (line.component && !["exact", "readings"].includes(kind)) return setKind(line.component, kind);
  if (line.component || line.isReadings) dropLine(input, line.component);
  if (kind === "readings") return useReadings(input, []);
  if (kind !== "exact") return (input.uncertainty ??= [])[input.uncertainty.push(setKind(undefined, kind)) - 1];
}

function linesOf(name, input) {
  const place = `inputs.${name}`;
  const lines = (input.uncertainty ?? []).map((component, index) => ({
    component,
    rows: componentRows(name, component, `${place}.uncertainty[${index}]`),
  }));
  if (has(input, "readings")) lines.unshift({ isReadings: true, rows: readingsRows(input, place) });
  return lines.length ? lines : [{ rows: exactRows() }];
}

function attachLine(name, input, line, count) {
  const [row] = line.rows;
  const kind = part(row, "kind");
  kind.querySelector('[value="readings"]').disabled = has(input, "readings") && !line.isReadings;
  kind.querySelector('[value="exact"]').disabled = count > 1;
  kind.addEventListener("change", () => {
    let component;
    const action = () => (component = changeKind(input, line, kind.value));
    if (line.component || line.isReadings || (kind.value === "readings" && input.value)) undoable(action);
    else action();
    redraw(name, component, "kind");
  });
  part(row, "remove")?.addEventListener("click", () => {
    undoable(() => dropLine(input, line.component));
    redraw(name, undefined, "kind");
  });
}

/** The input's group is offered under each of its lines. */
function attachGroup(body, name, input) {
  const fields = [...body.querySelectorAll('[data-part="input-group"]')];
  for (const field of fields) {
    bind(field, input, "group", `inputs.${name}.group`, () => fields.forEach((each) => (each.value = field.value)));
  }
}

function attachValue(head, name, input) {
  const [field, mark] = [part(head, "value"), part(head, "temperature")];
  const key = has(input, "readings") ? "unit" : "value";
  const offerMark = () => (mark.hidden = !input.temperature && !isTemperature(field.value));
  bind(mark, input, "temperature", `inputs.${name}.temperature`);
  bind(field, input, key, `inputs.${name}.${key}`, () => {
    if (key === "value") delete input.unit;
    offerMark();
  });
  if (key === "value") field.value = valueOf(input);
  offerMark();
  if (key === "unit") {
    field.placeholder = field.ariaLabel = field.dataset.unitLabel;
    field.classList.add("unit");
    return;
  }
  part(head, "mean").remove();
  onPastedReadings(field, (readings) => {
    undoable(() => useReadings(input, readings));
    redraw(name, undefined, "value");
  });
}

/** An input that the model no longer names can be removed, or handed to a name that has nothing typed yet. */
function attachLeftover(row, name) {
  part(row, "remove-input").addEventListener("click", () => {
    undoable(() => delete budget.inputs[name]);
    emit("draw");
  });
  const heir = part(row, "heir");
  heir.addEventListener("change", () => {
    rename(budget.inputs, name, heir.value);
    emit("rename", { from: name, to: heir.value });
    emit("draw");
    changed();
  });
}

function bodyOf(name) {
  const input = budget.inputs[name] ?? (budget.inputs[name] = mapping());
  const [body, head, leftover] = [document.createElement("tbody"), clone("input"), clone("leftover")];
  const lines = linesOf(name, input);
  part(head, "symbol").textContent = part(head, "symbol").title = name;
  bind(part(head, "description"), input, "description", `inputs.${name}.description`);
  attachValue(head, name, input);
  attachLeftover(leftover, name);
  lines.forEach((line, index) => {
    attachLine(name, input, line, lines.length);
    line.rows[0].prepend(...(index ? clone("indent") : head).children);
    if (index < lines.length - 1) part(line.rows[0], "add").classList.add("invisible");
    part(line.rows[0], "add").addEventListener("click", () => {
      redraw(name, changeKind(input, {}, "half_width"), "kind");
    });
  });
  part(lines[0].rows[0], "value").parentElement.dataset.place = `inputs.${name}`;
  body.append(...lines.flatMap((line) => line.rows), leftover);
  attachGroup(body, name, input);
  body.setAttribute("aria-label", name);
  body.dataset.input = name;
  body.rowOf = (component) => (lines.find((line) => component && line.component === component) ?? lines[0]).rows[0];
  bodies.set(name, body);
  return body;
}

function redraw(name, component, focused) {
  const [old, body] = [bodies.get(name), bodyOf(name)];
  part(body, "symbol").replaceWith(part(old, "symbol"));
  old.replaceWith(body);
  part(body.rowOf(component), focused).focus();
  changed();
}

function drawInputs() {
  for (const body of bodies.values()) body.remove();
  bodies.clear();
  grid.append(...Object.keys(budget.inputs ?? {}).map(bodyOf));
}

/** Adds a row for each new name and drops blank rows that lost theirs. Other rows stay, with the cursor in them. */
export function followNames(names) {
  const gone = [...bodies.keys()].filter((name) => !names.includes(name) && isBlank(budget.inputs[name]));
  const added = names.filter((name) => !bodies.has(name));
  for (const name of gone) {
    delete budget.inputs[name];
    bodies.get(name).remove();
    bodies.delete(name);
  }
  for (const name of added) {
    (budget.inputs ??= mapping())[name] = mapping();
    grid.append(bodyOf(name));
  }
  const blank = names.filter((name) => isBlank(budget.inputs[name]));
  for (const [name, body] of bodies) {
    const [row, heir] = [body.querySelector(".leftover"), part(body, "heir")];
    row.hidden = names.includes(name);
    heir.hidden = !blank.length;
    if (!row.hidden) heir.replaceChildren(heir.options[0], ...blank.map((each) => new Option(each)));
  }
  return gone.length + added.length > 0;
}

export function showSymbols(symbols) {
  for (const [name, mathml] of symbols) {
    const symbol = bodies.has(name) && part(bodies.get(name), "symbol");
    if (symbol && !symbol.firstElementChild) symbol.innerHTML = mathml;
  }
}

/** `figures` holds, by the place of each line, what it adds to the result on show. */
export function showFigures(figures) {
  for (const row of grid.querySelectorAll("[data-line]")) {
    const figure = figures[row.dataset.line];
    for (const name of ["u", "share", "mean"]) part(row, name)?.replaceChildren(figure?.[name] ?? "");
    part(row, "bar").setAttribute("width", figure?.bar ?? 0);
  }
}

on("draw", drawInputs);
