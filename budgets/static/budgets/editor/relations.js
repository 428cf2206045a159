// Correlations, groups of readings that were taken together, and joint estimates.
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

const BLANKS = {
  correlations: () => mapping([["between", []]]),
  simultaneous: () => [],
  joint: () => mapping([["inputs", []]]),
};

// The owner of a list is the budget, or a joint estimate with its own coefficients.
function rowsOf(owner, key, prefix = "") {
  return (owner[key] ?? []).map((entry, index) => {
    const row = clone(key);
    const place = (row.dataset.place = `${prefix}${key}[${index}]`);
    part(row, "remove").addEventListener("click", () => {
      undoable(() => {
        owner[key].splice(index, 1);
        prune(owner, key);
      });
      drawRelations();
    });
    if (key === "correlations") {
      attachNames(row, (entry.between ??= []), (name) => owner === budget || owner.inputs.includes(name));
      bind(part(row, "r"), entry, "r", `${place}.r`);
    } else if (key === "joint") {
      attachJoint(row, entry, place);
    } else {
      attachNames(row, entry, (name) => has(budget.inputs[name], "readings"));
    }
    return row;
  });
}

function attachJoint(row, group, place) {
  attachNames(row.firstElementChild, (group.inputs ??= []), (name) => has(budget.inputs[name], "uncertainty"));
  bind(part(row, "label"), group, "label", `${place}.label`);
  const pairs = part(row, "pairs");
  const draw = () => pairs.replaceChildren(...rowsOf(group, "correlations", `${place}.`));
  part(row, "add").addEventListener("click", () => add(group, "correlations", pairs, draw));
  draw();
}

function add(owner, key, rows, draw) {
  (owner[key] ??= []).push(BLANKS[key]());
  draw();
  part(rows.lastElementChild, "picker").focus();
  changed();
}

function drawRelations() {
  for (const key of Object.keys(BLANKS)) part(list, key).replaceChildren(...rowsOf(budget, key));
}

for (const key of Object.keys(BLANKS)) {
  document.getElementById(`add-${key}`).addEventListener("click", () => add(budget, key, part(list, key), drawRelations));
}

on("draw", drawRelations);
on("rename", ({ from, to }) => {
  const groups = budget.joint ?? [];
  const pairs = [budget, ...groups].flatMap((owner) => owner.correlations ?? []).map((entry) => entry.between);
  for (const names of [...pairs, ...(budget.simultaneous ?? []), ...groups.map((group) => group.inputs)]) {
    if (names.includes(from)) names[names.indexOf(from)] = to;
  }
});
