// Correlations, and groups of readings that were taken together.
import { bind, clone, part } from "./fields.js";
import { budget, changed, has, mapping, on, prune, undoable } from "./state.js";

const list = document.getElementById("relations");

function attachNames(root, names, isOffered) {
  const picker = part(root, "picker");
  const offer = () => {
    const others = Object.keys(budget.inputs ?? {}).filter((name) => !names.includes(name) && isOffered(name));
    picker.replaceChildren(picker.options[0], ...others.map((name) => new Option(name)));
    picker.value = "";
  };
  const draw = () => {
    part(root, "names").replaceChildren(...names.map(chip));
    offer();
  };
  const update = (action) => {
    action();
    draw();
    picker.focus();
    changed();
  };
  const chip = (name, index) => {
    const button = clone("chip");
    button.prepend(name);
    button.addEventListener("click", () => update(() => names.splice(index, 1)));
    return button;
  };
  picker.addEventListener("focus", offer);
  picker.addEventListener("change", () => update(() => names.push(picker.value)));
  draw();
}

function rowOf(key, entry, index) {
  const row = clone(key);
  row.dataset.place = `${key}[${index}]`;
  if (key === "correlations") {
    attachNames(row, (entry.between ??= []), () => true);
    bind(part(row, "r"), entry, "r", `${key}[${index}].r`);
  } else {
    attachNames(row, entry, (name) => has(budget.inputs[name], "readings"));
  }
  part(row, "remove").addEventListener("click", () => {
    undoable(() => {
      budget[key].splice(index, 1);
      prune(budget, key);
    });
    drawRelations();
  });
  return row;
}

function drawRelations() {
  for (const key of ["correlations", "simultaneous"]) {
    part(list, key).replaceChildren(...(budget[key] ?? []).map((entry, index) => rowOf(key, entry, index)));
  }
}

for (const [key, blank] of Object.entries({ correlations: () => mapping([["between", []]]), simultaneous: () => [] })) {
  document.getElementById(`add-${key}`).addEventListener("click", () => {
    (budget[key] ??= []).push(blank());
    drawRelations();
    part(part(list, key).lastElementChild, "picker").focus();
    changed();
  });
}

on("draw", drawRelations);
on("rename", ({ from, to }) => {
  for (const names of [...(budget.correlations ?? []).map((entry) => entry.between), ...(budget.simultaneous ?? [])]) {
    if (names.includes(from)) names[names.indexOf(from)] = to;
  }
});
