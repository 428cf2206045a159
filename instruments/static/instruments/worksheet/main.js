// The worksheet. The page owns what is typed and sends the whole of it after each change, one request at a time;
// the server answers with ids, results and problems.
import { isBlank } from "./columns.js";
import { askForReason, badge, element, fromTemplate, part, words } from "./dom.js";
import { Panel } from "./panel.js";

const RETRY_DELAY = 3000;
const root = document.getElementById("worksheet");
const saveState = document.getElementById("save-state");
const readiness = document.getElementById("readiness");

// An accepted doubt is settled. A harmless one is shown, since it says that a standard's value is not its certificate's.
function showDoubts(doubts) {
  const list = document.getElementById("doubts");
  const notice = ({ holds, text, step, url }) =>
    element("div", { className: `alert alert-${holds ? "warning" : "light"}` }, `${text} ${step} `, element("a", { href: url }, list.dataset.evidence));
  list.replaceChildren(...doubts.filter((doubt) => doubt.state !== "accepted").map(notice));
}
const completeForm = document.querySelector("#complete form");
const conditions = new Map([...root.querySelectorAll("[data-condition]")].map((input) => [input.dataset.condition, input]));

const messagesIn = (body) => (typeof body === "string" ? [body] : Object.values(body ?? {}).flatMap(messagesIn));

class Sheet {
  outside = "outside" in root.dataset;
  isCorrection = "correction" in root.dataset;
  hasMembers = fromTemplate("choices", "[data-choice=member]").options.length > 1;
  pageUrl = root.dataset.pageUrl;
  headers = { "X-CSRFToken": root.dataset.token };
  panels = [];
  added = [];
  reasons = [];
  isDirty = false;
  saving = null;

  async justify(changes) {
    if (this.isCorrection) return true;
    this.isAsking = true;
    const reason = await askForReason(changes);
    this.isAsking = false;
    if (reason) this.reasons.push(reason);
    return Boolean(reason);
  }

  changed() {
    this.isDirty = true;
    this.panels.forEach((panel) => panel.tests?.findings.classList.add("stale"));
    this.saving ??= this.saveAll().finally(() => (this.saving = null));
  }

  removePanel(panel) {
    panel.node.remove();
    this.panels = this.panels.filter((each) => each !== panel);
    this.changed();
  }

  async saveAll() {
    while (this.isDirty) {
      this.say("neutral", saveState.dataset.saving);
      this.isDirty = false;
      // The server may have stored it though no answer came, so the very same request goes again.
      const request = this.request();
      let outcome;
      while ((outcome = await this.send(request)) === "offline") {
        this.say("bad", saveState.dataset.offline);
        await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY));
      }
      if (outcome === "refused") return void (this.isDirty = true);
    }
    this.say("good", saveState.dataset.saved);
  }

  request() {
    const sent = this.panels.map((panel) => ({ panel, points: panel.section.points.filter((point) => !isBlank(point)) }));
    // A row that was emptied is removed on the server, and is a new one if it is filled again.
    for (const { panel } of sent) panel.section.points.filter(isBlank).forEach((point) => delete point.id);
    const [reasons, added] = [[...this.reasons], [...this.added]];
    const body = JSON.stringify({
      version: this.version,
      key: crypto.getRandomValues(new Uint32Array(4)).join("-"),
      reason: [...new Set(reasons)].join("; "),
      ...Object.fromEntries([...conditions].map(([name, input]) => [name, input.value])),
      sections: [...sent.map(({ panel, points }) => panel.typed(points)), ...added],
    });
    return { body, sent, reasons, added };
  }

  async send({ body, sent, reasons, added }) {
    const options = { method: "PATCH", headers: { ...this.headers, "Content-Type": "application/json" }, body };
    const answer = await fetch(root.dataset.url, options).catch(() => null);
    const state = await answer?.json().catch(() => null);
    // What the server failed on may have been mended since.
    if (answer?.status === 500 && this.isDirty) return "outdated";
    if (!answer || answer.status >= 500 || (answer.ok && !state)) return "offline";
    if (!answer.ok) {
      this.added.splice(0, added.length);
      this.say("bad", `${saveState.dataset.refused} ${messagesIn(state).join(" ") || answer.statusText}`);
      return "refused";
    }
    this.reasons.splice(0, reasons.length);
    this.added.splice(0, added.length);
    this.take(state, sent);
    return "saved";
  }

  take(state, sent) {
    this.version = completeForm.elements.version.value = state.version;
    state.sections.forEach((stored, position) => {
      const layout = state.layout[position];
      if (!sent[position]) {
        sent[position] = { panel: new Panel(stored, layout, this), points: [...stored.points] };
        this.panels.push(sent[position].panel);
        document.getElementById("sections").append(sent[position].panel.node);
      }
      const { panel, points } = sent[position];
      points.forEach((point, index) => (point.id = stored.points[index].id));
      // Otherwise the answer is already out of date, and the next one is on its way.
      if (this.isDirty) return;
      if (!panel.section.result_unit) panel.controls.get("result_unit").placeholder = stored.result_unit;
      panel.show(layout, position, state.findings[position]);
      points.forEach((point, index) => {
        const member = panel.grid.cellAt(point, "member");
        if (member) member.value = (point.member = stored.points[index].member) ?? "";
        panel.grid.showResult(point, state.results[position][index]);
      });
    });
    if (this.isDirty) return;
    this.showProblems(state.problems, sent);
    this.showQueries(state.queries, sent);
    showDoubts(state.doubts);
  }

  controlAt(place, sent) {
    const [, position, row, rest] = place.match(/^sections\.(\d+)\.(?:points\.(\d+)\.?)?(.*)$/) ?? [];
    if (position === undefined) return { control: conditions.get(place) };
    const { panel, points } = sent[position];
    if (rest.startsWith("tests.")) return { panel, inGrid: true, control: panel.tests?.cellAt(rest.slice("tests.".length)) };
    if (row === undefined) return { panel, control: panel.controls.get(rest) };
    return { panel, inGrid: true, control: panel.grid.cellAt(points[row], rest) ?? panel.grid.cellAt(points[row], "nominal") };
  }

  showProblems(problems, sent) {
    root.querySelectorAll(".field-error").forEach((node) => node.remove());
    for (const control of root.querySelectorAll(".wrong, .wanted")) {
      control.classList.remove("wrong", "wanted");
      Object.assign(control, { title: "", ariaInvalid: null });
    }
    const links = problems.map(({ place, where, message, pending }) => {
      const { panel, control, inGrid } = this.controlAt(place, sent);
      const onclick = control ? (event) => (event.preventDefault(), control.focus()) : null;
      const link = () => element("a", { href: root.dataset.editUrl, onclick }, where ? `${where}: ${message}` : message);
      control?.classList.add(pending ? "wanted" : "wrong");
      if (control) Object.assign(control, { title: message, ariaInvalid: pending ? null : "true" });
      if (inGrid && !pending) (control?.closest(".further") ?? part(panel.node, "problems")).append(element(control?.closest(".further") ? "div" : "li", { className: "field-error" }, link()));
      else if (control && !pending) control.closest(".toolbar").append(element("div", { className: "field-error" }, link()));
      return { pending, node: !control && place.startsWith("sections") ? message : link() };
    });
    const first = links.find((each) => !each.pending) ?? links[0];
    const more = links.length > 1 ? ` (+${links.length - 1} ${readiness.dataset.more})` : "";
    readiness.replaceChildren(first?.node ?? readiness.dataset.ready, more);
  }

  showQueries(queries, sent) {
    root.querySelectorAll(".query").forEach((node) => node.remove());
    root.querySelectorAll(".queried").forEach((control) => {
      control.classList.remove("queried");
      if (!control.matches(".wrong, .wanted")) control.title = "";
    });
    for (const { place, where, message, confirmation } of queries) {
      const { panel, control } = this.controlAt(place, sent);
      if (control && !confirmation) {
        control.classList.add("queried");
        control.title ||= message;
      }
      const onclick = (event) => (event.preventDefault(), control?.focus());
      const answer = confirmation ? ` ${words.confirmed}: ${confirmation.reason}` : "";
      const className = confirmation ? "query confirmed" : "query";
      part(panel.node, "problems").append(element("li", { className }, element("a", { href: "", onclick }, `${where}: ${message}`), answer));
    }
    document.getElementById("held").hidden = !queries.some((query) => query.holds);
  }

  say(tone, text) {
    saveState.replaceChildren(badge(tone, text));
  }
}

const sheet = new Sheet();
const initial = JSON.parse(document.getElementById("worksheet-state").textContent);
for (const [name, input] of conditions) {
  input.value = initial[name];
  input.addEventListener("change", () => sheet.changed());
}
sheet.take(initial, []);
sheet.say("good", saveState.dataset.saved);

document.getElementById("add-section").addEventListener("submit", (event) => {
  event.preventDefault();
  const { title, procedure } = event.target.elements;
  const alike = sheet.panels.findLast((panel) => panel.section.procedure === Number(procedure?.value))?.section;
  // What another lab's figures mean is never assumed.
  const start = procedure ? { procedure: Number(procedure.value), standards: { ...alike?.standards } } : { states: "" };
  sheet.added.push({ title: title.value, ...start });
  title.value = "";
  sheet.changed();
});

completeForm.addEventListener("submit", async (event) => {
  event.preventDefault();
  await sheet.saving;
  if (!sheet.isDirty && !sheet.isAsking) completeForm.submit();
});

window.addEventListener("beforeunload", (event) => {
  const cell = document.activeElement;
  const isTyping = cell?.column && cell.value.trim() !== String(cell.column.get(cell.point));
  if (sheet.isDirty || sheet.saving || isTyping) event.preventDefault();
});
