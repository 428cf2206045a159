// One section on the page: its standards, settings, grid and chart.
import { uploadedRows } from "../../core/cells.js";
import { blankPoint, isBlank, readingsOf } from "./columns.js";
import { element, fromTemplate, part, withUnit, words } from "./dom.js";
import { Grid } from "./grid.js";
import { Tests } from "./tests.js";

const CHART_DELAY = 700;

export class Panel {
  constructor(section, layout, sheet) {
    Object.assign(this, { section, sheet, node: fromTemplate("section-template"), controls: new Map(), slots: new Map() });
    this.grid = new Grid(this.node.querySelector("table"), section, sheet);
    for (const control of this.node.querySelectorAll("[data-setting]")) this.bind(control, control.dataset.setting, section, control.dataset.setting);
    layout.slots.forEach((slot) => this.addSlot(slot));
    for (const value of layout.values) {
      const input = element("input", { className: "form-control", maxLength: 60 });
      part(this.node, "slots").append(element("label", { className: "setting fitting" }, withUnit(value.label, value.unit), input));
      this.bind(input, `values.${value.input}`, section.values, value.input);
    }
    part(this.node, "slots").hidden = !layout.slots.length && !layout.values.length;
    if (layout.method) this.tests = new Tests(this, layout.method, ["values", "tests", "findings"].map((name) => part(this.node, name)));
    if (layout.procedure) Object.assign(part(this.node, "procedure"), { href: layout.procedure.url, textContent: layout.procedure.label });
    else part(this.node, "procedure").remove();
    this.node.addEventListener("click", (event) => this[event.target.dataset.do]?.(event.target));
    this.node.querySelector("[type=file]").addEventListener("change", (event) => this.upload(event.target));
  }

  bind(control, place, holder, key, read = (text) => text.trim()) {
    const property = control.type === "checkbox" ? "checked" : "value";
    control[property] = holder[key] ?? "";
    control.addEventListener("change", async () => {
      if (place === "unit" && !(await this.mayTakeUnit(read(control.value)))) return void (control.value = holder[key]);
      holder[key] = property === "checked" ? control.checked : read(control.value);
      this.section.points.forEach((point) => this.grid.showResult(point, null));
      this.sheet.changed();
    });
    this.controls.set(place, control);
  }

  // With `points`, as the server stores it.
  typed(points) {
    return { ...this.section, points, tests: this.tests?.typed() ?? {} };
  }

  get readings() {
    const ofTests = Object.values(this.tests?.typed() ?? {}).flat();
    return [...this.section.points, ...ofTests.map((readings) => ({ readings }))].flatMap(readingsOf);
  }

  // Another unit gives every recorded reading another meaning.
  async mayTakeUnit(unit) {
    const before = this.section.unit;
    return !before || unit === before || !this.readings.length || this.sheet.justify([[before, unit]]);
  }

  addSlot({ name }) {
    const node = fromTemplate("slot-template");
    part(node, "name").textContent = name;
    part(node, "standard").addEventListener("change", () => delete this.section.tables[name]);
    this.bind(part(node, "standard"), `standards.${name}`, this.section.standards, name, (text) => Number(text) || null);
    this.bind(part(node, "table"), `tables.${name}`, this.section.tables, name);
    this.slots.set(name, node);
    part(this.node, "slots").append(node);
  }

  show(layout, position, findings) {
    part(this.node, "heading").textContent = this.section.title || `${words.table} ${position + 1}`;
    for (const { name, source, tables } of layout.slots) {
      const node = this.slots.get(name);
      Object.assign(part(node, "source"), { href: source?.url ?? "", textContent: source?.label ?? "", hidden: !source });
      const choice = part(node, "table");
      choice.replaceChildren(choice.options[0], ...tables.map((title) => new Option(title, title)));
      choice.value = this.section.tables[name] ?? "";
      part(node, "table-setting").hidden = tables.length < 2;
    }
    this.grid.lay(layout);
    this.tests?.show(layout.method, findings);
    clearTimeout(this.chartTimer);
    const target = part(this.node, "chart");
    target.classList.add("stale");
    this.chartTimer = setTimeout(async () => {
      const timer = this.chartTimer;
      const answer = await fetch(`${this.sheet.pageUrl}chart/${position}/`).catch(() => null);
      const html = answer?.ok && !answer.redirected ? await answer.text() : "";
      if (timer !== this.chartTimer) return;
      target.innerHTML = html;
      target.classList.remove("stale");
    }, CHART_DELAY);
  }

  repeated(points, changes) {
    return points.map(({ nominal, member, pieces, direction, stage, permissible_error }) => ({
      ...blankPoint(),
      ...{ nominal, member, pieces: { ...pieces }, direction, stage, permissible_error, ...changes },
    }));
  }

  down() {
    const points = this.section.points.filter((point) => !isBlank(point));
    const up = points.filter((point) => point.stage === points.at(-1).stage && point.direction !== "down");
    up.forEach((point) => (point.direction = "up"));
    this.grid.replacePoints([...points, ...this.repeated(up.reverse(), { direction: "down" })]);
  }

  left() {
    const found = this.section.points.filter((point) => point.stage === "found");
    this.grid.replacePoints([...this.section.points, ...this.repeated(found, { stage: "left" })]);
  }

  async remove(button) {
    const lost = this.readings.map((old) => [old, ""]);
    if (lost.length && !this.sheet.isCorrection ? await this.sheet.justify(lost) : window.confirm(button.dataset.question)) this.sheet.removePanel(this);
  }

  async upload(input) {
    const [file] = input.files;
    input.value = "";
    const rows = await uploadedRows(file);
    if (rows && !this.grid.fill(rows, 0, 0)) window.alert(words.too_wide);
  }
}
