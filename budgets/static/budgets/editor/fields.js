// Fields come from the page's <template> elements, so all their words are translated on the server.
import { changed, put } from "./state.js";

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
