// The keys of a spreadsheet: Enter and the arrows move within a column.
import { part } from "./fields.js";
import { save } from "./saving.js";

const grid = document.getElementById("inputs");

function moveInColumn(field, step) {
  const column = [...grid.querySelectorAll(`[data-part="${field.dataset.part}"]`)].filter((each) => each.offsetParent);
  const next = column[column.indexOf(field) + step];
  next?.focus();
  next?.select?.();
}

grid.addEventListener("keydown", (event) => {
  const field = event.target;
  if (event.isComposing || !field.matches("input, select, textarea")) return;
  const arrow = field.matches("input") && { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) part(field.closest("tbody"), "add").click();
  else if (event.key === "Enter" && field.matches("input")) moveInColumn(field, event.shiftKey ? -1 : 1);
  else if (arrow) moveInColumn(field, arrow);
  else return;
  event.preventDefault();
});

document.addEventListener("keydown", (event) => {
  // On a Cyrillic layout only the key's position says that it is S.
  const isS = event.key === "s" || (event.code === "KeyS" && !/^[a-z]$/i.test(event.key));
  if (isS && (event.ctrlKey || event.metaKey) && !event.altKey) {
    event.preventDefault();
    save();
  }
});
