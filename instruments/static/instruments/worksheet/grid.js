// One section's table of points, worked like a spreadsheet. Its last row is always an empty one to type into.
import { pastedRows } from "../../core/cells.js";
import { blankPoint, columnsFor, isBlank, readingsOf } from "./columns.js";
import { badge, element, fromTemplate, withUnit, words } from "./dom.js";

const choicesOf = ({ options, place }) =>
  options
    ? element("select", {}, new Option(""), ...Object.entries(options).map(([key, label]) => new Option(label, key)))
    : fromTemplate("choices", `[data-choice=${place}]`);

export class Grid {
  constructor(table, section, sheet) {
    Object.assign(this, { table, section, sheet, rows: new Map(), columns: [], shape: "" });
    table.addEventListener("change", (event) => this.commit(event.target));
    table.addEventListener("keydown", (event) => this.onKey(event));
    table.addEventListener("paste", (event) => this.onPaste(event));
  }

  // Redraws only when the columns change, and then keeps the cell being typed in.
  lay(layout) {
    const columns = this.columnsOf(layout);
    const heads = this.resultHeads();
    const shape = JSON.stringify([columns.map((column) => [column.place, column.group, column.head]), heads]);
    if (shape === this.shape) return;
    const active = this.table.contains(document.activeElement) ? document.activeElement : null;
    const kept = active?.column && { point: active.point, place: active.column.place, text: active.value };
    Object.assign(this, { columns, shape });
    this.draw();
    const cell = kept && this.cellAt(kept.point, kept.place);
    if (cell) Object.assign(cell, { value: kept.text }).focus();
  }

  columnsOf(layout) {
    return columnsFor(this.section, layout, this.sheet);
  }

  resultHeads() {
    const unit = this.section.result_unit;
    const first = this.sheet.outside ? words.outcome : withUnit(words[this.section.states], unit);
    return [first, withUnit("U", unit), withUnit(words.limits, unit), words.verdict];
  }

  // The results stand right after the readings, and the columns that are seldom needed after them.
  inOrder(ofColumns, ofResults) {
    const split = this.drawn.findIndex((column) => column.isOptional);
    return [...ofColumns.slice(0, split), ...ofResults, ...ofColumns.slice(split)];
  }

  // The columns that have a table cell of their own. The first of a block stands for it.
  get drawn() {
    return this.columns.filter((column) => !column.block?.index);
  }

  // `items` has one for each column.
  inPlaceOf(column, items) {
    const first = this.columns.indexOf(column);
    if (!column.block) return items[first];
    return element("div", { className: `cycles of-${column.block.width}` }, ...items.slice(first, first + column.block.size));
  }

  head(column) {
    if (!column.block) return column.head;
    const letters = this.columns.map((each) => (each.block?.index < each.block?.width ? element("span", {}, each.head[0]) : ""));
    return this.inPlaceOf(column, letters);
  }

  draw() {
    const groups = element("tr");
    let last;
    for (const column of [...this.inOrder(this.drawn, this.resultHeads().map(() => ({}))), {}]) {
      if (last && last.group === column.group) groups.lastChild.colSpan += 1;
      else groups.append(element(column.group ? "th" : "td", {}, column.group ?? ""));
      last = column;
    }
    const names = this.inOrder(this.drawn.map((column) => this.head(column)), this.resultHeads());
    const heads = element("tr", {}, ...names.map((name) => element("th", { scope: "col" }, name)), element("td"));
    this.rows.clear();
    this.body = element("tbody");
    this.table.replaceChildren(element("thead", {}, ...(this.sheet.outside ? [] : [groups]), heads), this.body);
    this.grow();
  }

  grow() {
    const points = this.section.points;
    if (!points.length || !isBlank(points.at(-1))) points.push(blankPoint());
    points.forEach((point, index) => this.rows.has(point) || this.body.append(this.drawRow(point, index)));
  }

  drawRow(point, index) {
    const cells = this.columns.map((column) => {
      const cell = column.isChoice
        ? choicesOf(column)
        : element("input", { maxLength: column.longest, autocomplete: "off", spellcheck: false, className: column.grows ? "growing" : "" });
      cell.ariaLabel = `${[column.group, column.head].filter(Boolean).join(" ")}, ${words.row} ${index + 1}`;
      return Object.assign(cell, { value: column.get(point), point, column });
    });
    const results = this.resultHeads().map(() => element("td", { className: "result" }));
    const remove = element("button", { type: "button", tabIndex: -1, title: words.remove, onclick: () => this.remove(point) }, "✕");
    this.rows.set(point, { cells, results });
    const typed = this.drawn.map((column) => element("td", {}, this.inPlaceOf(column, cells)));
    return element("tr", {}, ...this.inOrder(typed, results), element("td", {}, remove));
  }

  cellAt(point, place) {
    return this.rows.get(point)?.cells.find((cell) => cell.column.place === place);
  }

  // Edits are [point, column, text]. Overwriting an observation needs a reason first.
  async apply(edits) {
    const real = edits.filter(([point, column, text]) => String(column.get(point)) !== text);
    const overwritten = real.filter(([point, column]) => column.get(point) && column.isObserved?.(point));
    const agreed = !overwritten.length || (await this.sheet.justify(overwritten.map(([point, column, text]) => [column.get(point), text])));
    for (const [point, column, text] of real) {
      if (agreed) column.set(point, text);
      const cell = this.cellAt(point, column.place);
      if (cell) cell.value = column.get(point);
      if (agreed) this.showResult(point, null);
    }
    this.grow();
    if (agreed && real.length) this.sheet.changed();
  }

  commit(cell) {
    if (cell.column && !this.sheet.isAsking) this.apply([[cell.point, cell.column, cell.value.trim()]]);
  }

  async remove(point) {
    const lost = readingsOf(point).map((old) => [old, ""]);
    if (lost.length && !(await this.sheet.justify(lost))) return;
    this.replacePoints(this.section.points.filter((each) => each !== point));
  }

  replacePoints(points) {
    this.section.points = points.filter((point) => !isBlank(point));
    this.draw();
    this.sheet.changed();
  }

  // Lines of one cycle each go down the block. Narrower ones, or more than fit, have no sure place.
  joinCycles(lines, block) {
    if (!block || lines.length < 2 || lines.some((line) => line.length > block.width)) return lines;
    const fits = block.index % block.width === 0 && block.index + lines.length * block.width <= block.size;
    return fits && lines.every((line) => line.length === block.width) ? [lines.flat()] : null;
  }

  // Rows of text, from the given cell on. Returns false if they do not fit.
  fill(lines, firstRow, firstColumn) {
    const rows = this.joinCycles(lines, this.columns[firstColumn].block);
    if (!rows) return false;
    // A spreadsheet's next column, such as the mean, must not run over into the tolerance.
    const columns = this.columns.slice(firstColumn).filter((column, at) => !column.isChoice && !(at && column.place === "permissible_error"));
    if (rows.some((row) => row.slice(columns.length).some((text) => text.trim()))) return false;
    const points = this.section.points;
    while (points.length < firstRow + rows.length) points.push(blankPoint());
    this.apply(rows.flatMap((row, down) => row.slice(0, columns.length).map((text, across) => [points[firstRow + down], columns[across], text.trim()])));
    return true;
  }

  async onPaste(event) {
    const cell = event.target;
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!cell.column || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const place = [this.section.points.indexOf(cell.point), this.columns.indexOf(cell.column)];
    const rows = await pastedRows(text);
    if (rows && !this.fill(rows, ...place)) window.alert(words.too_wide);
  }

  onKey(event) {
    const cell = event.target;
    if (!cell.column || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape") cell.value = cell.column.get(cell.point);
    const target = this.destination(cell, event);
    if (!target) return;
    event.preventDefault();
    // The next row may come into being only with this cell's text.
    this.commit(cell);
    if (this.sheet.isAsking) return;
    const next = this.rows.get(this.section.points[target.row])?.cells[target.column];
    next?.focus();
    next?.select?.();
  }

  destination(cell, event) {
    const row = this.section.points.indexOf(cell.point);
    const column = this.columns.indexOf(cell.column);
    if (event.key === "Enter") {
      // Along the readings of a point, then on to the first empty cell of the next.
      if (this.columns[column + 1] && !this.columns[column + 1].isOptional) return { row, column: column + 1 };
      return { row: row + 1, column: this.section.points[row + 1]?.nominal ? 1 : 0 };
    }
    if (cell.column.isChoice || event.shiftKey) return null;
    const whole = cell.selectionEnd - cell.selectionStart === cell.value.length;
    const { index, width, size } = cell.column.block ?? { index: 0, width: 1, size: 1 };
    return {
      ArrowDown: index + width < size ? { row, column: column + width } : { row: row + 1, column: column + width - size },
      ArrowUp: index >= width ? { row, column: column - width } : { row: row - 1, column: column - width + size },
      ArrowLeft: (whole || cell.selectionEnd === 0) && { row, column: column - 1 },
      ArrowRight: (whole || cell.selectionStart === cell.value.length) && { row, column: column + 1 },
    }[event.key];
  }

  showResult(point, result) {
    const cells = this.rows.get(point)?.results ?? [];
    cells.forEach((cell) => cell.replaceChildren());
    if (!result || !cells.length) return;
    const [U, limits, verdict] = cells.slice(-3);
    if (this.sheet.outside) {
      Object.assign(cells[0], { className: "result outcome" }).append(result.outcome);
      U.append(result.U);
    } else {
      cells[0].append(result.value);
      U.append(element("a", { href: result.url, tabIndex: -1, title: `${words.budget} (k = ${result.k})` }, result.U));
    }
    limits.append(result.limits);
    if (result.verdict) verdict.append(badge(result.tone, result.verdict_label));
    if (!this.sheet.outside && !result.in_scope) verdict.append(element("div", { className: "outside-scope" }, words.outside));
    if (result.fact) verdict.append(element("div", { className: "plain-fact" }, result.fact));
    if (result.remark) verdict.append(element("div", { className: "remark" }, result.remark));
  }
}
