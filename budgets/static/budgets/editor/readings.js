// Readings as they come from a spreadsheet or a keyboard. Each stays as typed; the engine reads the number.
import { pastedRows } from "../../core/cells.js";

const NUMBER = /^[-+−]?[\d.,]+(e[-+]?\d+)?$/i;
const GROUPED_DIGITS = /(^| )[-+−]?\d{1,3} \d{3}(?!\d)|[.,]\d{3} \d{1,3}(?![\d.,])/;
const COMMA_SEPARATED = /^[^,]*\.[^,]*(,[^,]*\.[^,]*)+$/;

function splitCell(cell) {
  if (COMMA_SEPARATED.test(cell)) return cell.split(",").flatMap((each) => splitCell(each.trim()));
  const pieces = cell.split(/ +/);
  return pieces.every((piece) => NUMBER.test(piece)) && !GROUPED_DIGITS.test(cell) ? pieces : [cell];
}

/** A comma with no space after it is a decimal comma, and a space between groups of three digits is no separator. */
export function splitReadings(text) {
  const cells = text.split(/[\r\n\t;]|, /).map((cell) => cell.trim());
  return cells.filter(Boolean).flatMap(splitCell);
}

export const joinReadings = (readings) => readings.join("; ");

/** Hands the readings in a paste of several cells to `take`, and leaves any other paste to the browser. */
export function onPastedReadings(field, take) {
  field.addEventListener("paste", async (event) => {
    const text = event.clipboardData.getData("text").trim();
    if (!/[\r\n\t]/.test(text)) return;
    event.preventDefault();
    const rows = await pastedRows(text);
    if (rows) take(rows.flat().flatMap(splitReadings));
  });
}

/** "71.5 mm" is in "mm". */
export const unitOf = (quantity) => String(quantity ?? "").replace(/^\s*([-+−]?[\d.,\s]*\d([eE][-+]?\d+)?(?![\d/]))?/, "").trim();
