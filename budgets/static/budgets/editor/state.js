// The document being edited. Fields change it in place, so whatever the user does not touch stays exactly as it was.

// With no prototype, an input may be called "constructor".
export const mapping = (entries = []) => Object.assign(Object.create(null), Object.fromEntries(entries));
const isMapping = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
const parse = (text) => JSON.parse(text, (_key, value) => (isMapping(value) ? mapping(Object.entries(value)) : value));

export const editor = document.getElementById("editor");
export const budget = parse(document.getElementById("budget-document").textContent);
export const snapshot = () => JSON.stringify(budget);

const events = new EventTarget();
export const on = (name, listener) => events.addEventListener(name, (event) => listener(event.detail));
export const emit = (name, detail) => events.dispatchEvent(new CustomEvent(name, { detail }));
export const changed = () => emit("change");

/** A key whose value is null counts as absent, as it does for the engine. */
export const has = (owner, key) => (owner[key] ?? null) !== null;

/** Sets a key, or drops it when nothing is typed. */
export function put(owner, key, value) {
  if (value === "" || value === undefined) delete owner[key];
  else owner[key] = value;
}

/** Drops a list or mapping that has become empty. */
export function prune(owner, key) {
  if (owner[key] && !Object.keys(owner[key]).length) delete owner[key];
}

/** Renames a key where it stands, as the order of keys is the order of the table. */
export function rename(owner, from, to) {
  const entries = Object.entries(owner).filter(([key]) => key !== to);
  for (const key of Object.keys(owner)) delete owner[key];
  for (const [key, value] of entries) owner[key === from ? to : key] = value;
}

const undoButton = document.getElementById("undo");
let beforeRemoval = null;

/** For a change that throws away something typed. It can be taken back until the next one. */
export function undoable(action) {
  const before = snapshot();
  action();
  changed();
  beforeRemoval = before;
  undoButton.hidden = false;
}

editor.addEventListener("input", () => (undoButton.hidden = true), true);
undoButton.addEventListener("click", () => {
  for (const key of Object.keys(budget)) delete budget[key];
  Object.assign(budget, parse(beforeRemoval));
  undoButton.hidden = true;
  emit("draw");
  changed();
});
