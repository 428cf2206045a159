// What is reported: the results with their units, the coverage, and the Monte Carlo settings.
import { drawEllipses } from "./ellipses.js";
import { bind, clone, part, show } from "./fields.js";
import { isTemperature } from "./inputs.js";
import { budget, changed, has, mapping, on, prune, put, rename } from "./state.js";

const rows = document.getElementById("results");
const field = (id) => document.getElementById(id);
let defined = null;
let offerEllipses = () => {};

const reported = () => (Object.keys(budget.results ?? {}).length ? Object.keys(budget.results) : defined.slice(-1));

/** The last equation is reported until the user says more; from then on the document lists its results. */
function listResults() {
  if (!Object.keys(budget.results ?? {}).length) budget.results = mapping(reported().map((name) => [name, mapping()]));
  return budget.results;
}

function rowOf(name) {
  const row = clone("result");
  const [box, unit, mark] = ["reported", "unit", "temperature"].map((each) => part(row, each));
  const settings = budget.results?.[name] ?? mapping();
  const offerMark = () => (mark.hidden = !settings.temperature && !isTemperature(settings.unit));
  const keep = () => {
    listResults()[name] = settings;
    box.checked = true;
    offerMark();
    offerEllipses();
  };
  row.dataset.place = `results.${name}`;
  part(row, "name").textContent = name;
  bind(unit, settings, "unit", `results.${name}.unit`, keep);
  bind(mark, settings, "temperature", `results.${name}.temperature`, keep);
  offerMark();
  box.checked = reported().includes(name);
  box.addEventListener("change", () => {
    if (box.checked) keep();
    else delete listResults()[name];
    prune(budget, "results");
    if (!budget.results || !defined.includes(name)) drawResults();
    offerEllipses();
    changed();
  });
  return row;
}

function drawResults() {
  if (defined) rows.replaceChildren(...[...new Set([...defined, ...reported()])].map(rowOf));
}

/** A result keeps its unit while its name is retyped. Says whether the document changed. */
export function followEquations(names) {
  const before = defined;
  if (JSON.stringify(before) === JSON.stringify(names)) return false;
  defined = names;
  const renamed = (before?.length === names.length ? before : [])
    .map((from, index) => [from, names[index]])
    .filter(([from, to]) => !names.includes(from) && !before.includes(to) && from in (budget.results ?? {}));
  for (const [from, to] of renamed) {
    rename(budget.results, from, to);
    for (const pair of budget.coverage?.ellipses ?? []) if (pair.includes(from)) pair[pair.indexOf(from)] = to;
  }
  drawResults();
  offerEllipses();
  return renamed.length > 0;
}

function drawCoverage() {
  const coverage = budget.coverage ?? mapping();
  const [which, number, method] = [field("coverage-kind"), field("coverage-number"), field("coverage-method")];
  const keep = () => {
    budget.coverage = coverage;
    prune(budget, "coverage");
  };
  const bindNumber = () => {
    // A factor that is not typed yet must not pass for the default probability.
    bind(number, coverage, which.value, `coverage.${which.value}`, () => {
      if (which.value === "k") coverage.k ??= "";
      keep();
    });
    number.placeholder = which.value === "k" ? "" : "0.9545";
  };
  which.value = has(coverage, "k") ? "k" : "probability";
  which.onchange = () => {
    delete coverage.probability;
    put(coverage, "k", which.value === "k" ? "2" : "");
    bindNumber();
    keep();
    changed();
  };
  bindNumber();
  bind(method, coverage, "method", "coverage.method", keep);
  show(method, coverage.method ?? "first_order");
  method.querySelector('option[value=""]')?.remove();
  offerEllipses = () => drawEllipses(coverage, defined ? reported() : [], keep);
  offerEllipses();
}

function drawMonteCarlo() {
  const settings = budget.monte_carlo ?? mapping();
  const always = field("monte-carlo-always");
  always.checked = Boolean(budget.monte_carlo);
  always.onchange = () => {
    put(budget, "monte_carlo", always.checked ? settings : undefined);
    if (!always.checked) drawMonteCarlo();
    changed();
  };
  for (const key of ["trials", "seed"]) {
    bind(field(`monte-carlo-${key}`), settings, key, `monte_carlo.${key}`, () => {
      budget.monte_carlo = settings;
      always.checked = true;
    });
  }
}

for (const draw of [drawResults, drawCoverage, drawMonteCarlo]) on("draw", draw);
