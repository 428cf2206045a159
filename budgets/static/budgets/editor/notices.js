// The engine's faults and questions, each beside the field that it names.
import { clone, part } from "./fields.js";
import { budget, editor, emit, undoable } from "./state.js";

const covers = (outer, place) => place === outer || place.startsWith(`${outer}.`) || place.startsWith(`${outer}[`);

function nearestTo(place) {
  const around = [...editor.querySelectorAll("[data-place]")].filter((each) => covers(each.dataset.place, place));
  return around.sort((one, other) => other.dataset.place.length - one.dataset.place.length)[0];
}

let visited = -1;

export function clearNotices() {
  visited = -1;
  for (const notice of editor.querySelectorAll(".refusal")) notice.remove();
  for (const field of editor.querySelectorAll("[aria-invalid], [data-asked]")) {
    for (const name of ["aria-invalid", "aria-describedby", "data-asked"]) field.removeAttribute(name);
  }
}

function putBeside(field, content) {
  const row = field.closest("tr");
  const notice = clone(row ? "refusal-row" : "refusal");
  content.id = `notice-${editor.querySelectorAll(".refusal").length}`;
  (notice.cells?.[0] ?? notice).append(content);
  if (row) {
    let line = row.previousElementSibling;
    while (line?.matches(".refusal")) line = line.previousElementSibling;
    if (row.hidden) line.querySelector("[aria-expanded]").click();
    notice.cells[0].colSpan = row.closest("table").tHead.rows[0].cells.length;
    notice.cells[0].style.paddingLeft = `${Math.min(field.closest("td, tr").offsetLeft + 8, row.offsetWidth * 0.55)}px`;
    let last = row;
    while (last.nextElementSibling?.matches(".refusal")) last = last.nextElementSibling;
    last.after(notice);
  } else {
    (field.closest(".field") ?? field).append(notice);
  }
  field.setAttribute("aria-describedby", [field.getAttribute("aria-describedby"), content.id].filter(Boolean).join(" "));
}

/** The model is one field, so a message on one of several equations names its line. */
function withLine(place, text) {
  const index = place.match(/^model\[(\d+)\]/)?.[1];
  return index && budget.model.length > 1 ? `${String(budget.model[index]).split("=")[0].trim().slice(0, 30)}: ${text}` : text;
}

/** Of the rows that are still blank, only the first says so in words. */
export function showFaults(faults) {
  const firstBlank = faults.find((each) => each.is_blank);
  for (const fault of faults) {
    const field = nearestTo(fault.place);
    field?.setAttribute("aria-invalid", "true");
    if (!field || (fault.is_blank && fault !== firstBlank)) continue;
    putBeside(field, Object.assign(clone("fault"), { textContent: withLine(fault.place, fault.cause) }));
  }
}

function settle({ path, value }, place) {
  // The answer was worked out for the document as it was before the last keystroke.
  if (editor.dataset.state === "stale") return;
  undoable(() => (path.slice(0, -1).reduce((owner, step) => owner[step], budget)[path.at(-1)] = value));
  emit("draw");
  nearestTo(place)?.focus();
}

export function showQuestions(questions) {
  for (const question of questions) {
    const [field, content] = [nearestTo(question.place), clone("question")];
    part(content, "text").textContent = withLine(question.place, question.text);
    for (const name of ["as_read", "otherwise"]) {
      part(content, name).textContent = question[name].label;
      part(content, name).addEventListener("click", () => settle(question[name], question.place));
    }
    field.toggleAttribute("data-asked", true);
    putBeside(field, content);
  }
}

/** Each call goes on to the next field that is marked. */
export function goToNotice() {
  const all = editor.querySelectorAll("[aria-invalid], [data-asked]");
  const marked = all[(visited = (visited + 1) % (all.length || 1))];
  const field = marked?.matches("input, select, textarea") ? marked : marked?.querySelector("input, select, textarea");
  (field ?? marked)?.scrollIntoView({ block: "center" });
  field?.focus({ preventScroll: true });
}
