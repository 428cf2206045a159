// The document's tables, which a formula calls like functions.
import { pastedRows } from "../../core/cells.js";
import { bind, clone, part } from "./fields.js";
import { joinReadings } from "./readings.js";
import { budget, changed, mapping, on, prune, rename, undoable } from "./state.js";

const list = document.getElementById("tables");
const COLUMNS = ["x", "y"];

const cellsOf = (text) => text.split(/[\r\n\t;]/).map((cell) => cell.trim()).filter(Boolean);

/** Two columns from a spreadsheet fill both fields. */
function attachPaste(field, table) {
  field.addEventListener("paste", async (event) => {
    const text = event.clipboardData.getData("text").trim();
    if (!/\t.*[\r\n]/.test(text)) return;
    event.preventDefault();
    const rows = await pastedRows(text);
    if (!rows) return;
    undoable(() => COLUMNS.forEach((key, index) => (table[key] = rows.map((row) => row[index] ?? ""))));
    drawTables();
  });
}

/** A name that another table has is not taken over, as that table would be lost. */
function attachName(row, name) {
  const field = part(row, "name");
  field.value = name;
  field.addEventListener("input", () => {
    const [from, to] = [row.dataset.table, field.value.trim()];
    if (!to || to in budget.tables) return;
    rename(budget.tables, from, to);
    for (const each of [row, ...row.querySelectorAll("[data-place]")]) {
      each.dataset.place = `tables.${to}${each.dataset.place.slice(`tables.${from}`.length)}`;
    }
    row.dataset.table = to;
    changed();
  });
  field.addEventListener("blur", () => (field.value = row.dataset.table));
}

function rowOf(name) {
  const [row, table] = [clone("table"), (budget.tables[name] ??= mapping())];
  Object.assign(row.dataset, { table: name, place: `tables.${name}` });
  attachName(row, name);
  for (const key of COLUMNS) {
    const field = part(row, key);
    field.dataset.place = `tables.${name}.${key}`;
    field.value = joinReadings(table[key] ?? []);
    field.addEventListener("input", () => {
      table[key] = cellsOf(field.value);
      changed();
    });
    attachPaste(field, table);
  }
  bind(part(row, "between"), table, "between", `tables.${name}.between`);
  part(row, "remove").addEventListener("click", () => {
    undoable(() => {
      delete budget.tables[row.dataset.table];
      prune(budget, "tables");
    });
    drawTables();
  });
  return row;
}

function drawTables() {
  list.replaceChildren(...Object.keys(budget.tables ?? {}).map(rowOf));
}

document.getElementById("add-table").addEventListener("click", () => {
  budget.tables ??= mapping();
  let number = 1;
  while (`table_${number}` in budget.tables) number += 1;
  budget.tables[`table_${number}`] = mapping(COLUMNS.map((key) => [key, []]));
  drawTables();
  part(list.lastElementChild, "name").select();
  changed();
});

on("draw", drawTables);
