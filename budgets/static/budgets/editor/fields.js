// Fields come from the page's <template> elements, so all their words are translated on the server.
import { changed, editor, put } from "./state.js";

export const clone = (name) => document.getElementById(`template-${name}`).content.firstElementChild.cloneNode(true);
export const part = (root, name) => root.querySelector(`[data-part="${name}"]`);
export const words = (name) => document.getElementById("editor-words").dataset[name];

export function show(field, value) {
  const text = String(value ?? "");
  if (field.options && ![...field.options].some((option) => option.value === text)) field.add(new Option(text, text));
  field.value = text;
}

/** Ties a field to one key of the document. `place` is the engine's name for it in a refusal. */
export function bind(field, owner, key, place, after = () => {}) {
  field.dataset.place = place;
  show(field, owner[key]);
  field.oninput = () => {
    put(owner, key, field.value);
    after();
    changed();
  };
  return field;
}

const covers = (outer, place) => place === outer || place.startsWith(`${outer}.`) || place.startsWith(`${outer}[`);

function nearestTo(place) {
  const around = [...editor.querySelectorAll("[data-place]")].filter((each) => covers(each.dataset.place, place));
  return around.sort((one, other) => other.dataset.place.length - one.dataset.place.length)[0];
}

export function clearRefusal() {
  editor.querySelector(".refusal")?.remove();
  for (const field of editor.querySelectorAll("[aria-invalid]")) {
    field.removeAttribute("aria-invalid");
    field.removeAttribute("aria-describedby");
  }
}

/** Puts the engine's message beside the field that it names. */
export function showRefusal({ place, cause }) {
  const field = nearestTo(place);
  if (!field) return;
  const row = field.closest("tr");
  const notice = clone(row ? "refusal-row" : "refusal");
  notice.querySelector("#refusal-text").textContent = cause;
  if (row) {
    if (row.hidden) row.previousElementSibling.querySelector("[aria-expanded]").click();
    notice.cells[0].colSpan = row.closest("table").tHead.rows[0].cells.length;
    notice.cells[0].style.paddingLeft = `${Math.min(field.closest("td, tr").offsetLeft + 8, row.offsetWidth * 0.55)}px`;
    row.after(notice);
  } else {
    (field.closest(".field") ?? field).append(notice);
  }
  field.setAttribute("aria-invalid", "true");
  field.setAttribute("aria-describedby", "refusal-text");
}

export function goToRefusal() {
  const marked = editor.querySelector("[aria-invalid]");
  const field = marked?.matches("input, select, textarea") ? marked : marked?.querySelector("input, select, textarea");
  (field ?? marked)?.scrollIntoView({ block: "center" });
  field?.focus({ preventScroll: true });
}
