// What a method adds to a section: its values, the grids of its tests, and its further results.
import { blankPoint, isBlank, readingColumns } from "./columns.js";
import { badge, element, words } from "./dom.js";
import { Grid } from "./grid.js";

// A test's rows pass for points that have only readings. It has no results of its own, and may have fixed rows.
class TestGrid extends Grid {
  columnsOf(test) {
    this.test = test;
    return test.columns.flatMap(readingColumns);
  }

  resultHeads() {
    return [];
  }

  inOrder(ofColumns) {
    return ofColumns;
  }

  draw() {
    super.draw();
    for (const row of this.table.tHead.rows) row.prepend(element("td"));
    this.table.tHead.rows[1].hidden = this.columns.every((column) => !column.head);
    this.table.tHead.querySelectorAll("th[scope=col]:empty").forEach((head) => head.replaceWith(element("td")));
  }

  grow() {
    const points = this.section.points;
    const wantsMore = () => points.length < this.test.most && (!points.length || !isBlank(points.at(-1)));
    while (points.length < this.test.least || wantsMore()) points.push(blankPoint());
    points.forEach((point, index) => this.rows.has(point) || this.body.append(this.drawRow(point, index)));
  }

  drawRow(point, index) {
    const row = super.drawRow(point, index);
    row.prepend(element("th", { scope: "row" }, this.test.rows[index] ?? (this.test.most > 1 ? index + 1 : "")));
    // Rows are told apart by their order, so one is cleared and never taken out.
    row.lastChild.replaceChildren();
    return row;
  }

  fill(lines, firstRow, firstColumn) {
    // A column of repeats from a spreadsheet goes along a test's only row.
    const rows = this.test.most === 1 && lines.every((line) => line.length === 1) ? [lines.flat()] : lines;
    return firstRow + rows.length <= this.test.most && super.fill(rows, firstRow, firstColumn);
  }

  destination(cell, event) {
    const target = super.destination(cell, event);
    return event.key === "Enter" && target.row !== this.section.points.indexOf(cell.point) ? { ...target, column: 0 } : target;
  }
}

function shownTable({ title, note, heads, rows }) {
  const head = ({ text, is_figure }) => element(text ? "th" : "td", { scope: "col", className: is_figure ? "number text-wrap" : "" }, text);
  const cell = ({ text, is_figure, tone, stressed }) =>
    element("td", { className: `${is_figure ? "number" : ""} ${stressed ? "fw-bold text-danger" : ""}` }, tone && text ? badge(tone, text) : text);
  const body = element("tbody", {}, ...rows.map((row) => element("tr", {}, ...row.map(cell))));
  const table = element("table", { className: "table" }, element("thead", {}, element("tr", {}, ...heads.map(head))), body);
  const scrolled = element("div", { className: "table-responsive", tabIndex: 0 }, table);
  return element("div", { className: "further" }, element("h3", {}, title), note && element("p", {}, note), scrolled);
}

export class Tests {
  values = new Map();
  grids = new Map();

  constructor(panel, method, [values, tests, findings]) {
    Object.assign(this, { panel, findings });
    values.hidden = !method.values.length;
    method.values.forEach((value) => values.append(this.addValue(value)));
    method.tests.forEach((test) => tests.append(this.addTest(test)));
    if (method.hint) tests.append(element("div", { className: "further" }, element("p", {}, method.hint)));
  }

  addValue({ name, default: usual, options }) {
    const choices = Object.entries(options).map(([key, label]) => new Option(label, key));
    const control = choices.length
      ? element("select", { className: "form-select" }, ...(usual ? [] : [new Option(words.choose, "")]), ...choices)
      : element("input", { className: "form-control", maxLength: 60, placeholder: usual });
    this.panel.bind(control, `values.${name}`, this.panel.section.values, name);
    if (choices.length) control.value ||= usual;
    this.values.set(name, element("label", { className: "setting fitting" }, element("span"), control));
    return this.values.get(name);
  }

  addTest({ key, title, hint, is_left }) {
    const table = element("table", { className: "grid test", ariaLabel: title });
    const points = (this.panel.section.tests[key] ?? []).map((readings) => ({ ...blankPoint(), readings }));
    const note = is_left ? words.as_left : hint;
    const node = element("div", { className: "further" }, element("h3", {}, title), note && element("p", {}, note), element("div", { className: "table-responsive" }, table));
    this.grids.set(key, { node, grid: new TestGrid(table, { points }, this.panel.sheet) });
    return node;
  }

  typed() {
    const rowsOf = ({ section: { points } }) => points.slice(0, points.findLastIndex((point) => !isBlank(point)) + 1).map((point) => point.readings);
    return Object.fromEntries([...this.grids].map(([key, { grid }]) => [key, rowsOf(grid)]));
  }

  show(method, findings) {
    for (const { name, label, shown } of method.values) {
      this.values.get(name).hidden = !shown;
      this.values.get(name).firstChild.textContent = label;
    }
    for (const test of method.tests) {
      const { node, grid } = this.grids.get(test.key);
      node.hidden = !test.shown;
      if (test.shown) grid.lay(test);
    }
    this.findings.replaceChildren(...findings.map(shownTable));
    this.findings.classList.remove("stale");
  }

  // `place` is such as repeatability.0.I_rep.3, or only the test.
  cellAt(place) {
    const [key, row = 0, ...cell] = place.split(".");
    const grid = this.grids.get(key)?.grid;
    const point = grid?.section.points[row];
    return grid?.cellAt(point, `readings.${cell.join(".")}`) ?? grid?.rows.get(point)?.cells[0];
  }
}
