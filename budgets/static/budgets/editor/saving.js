import { words } from "./fields.js";
import { send } from "./server.js";
import { budget, editor, on, snapshot } from "./state.js";

const [note, failure] = ["saved-note", "save-failure"].map((id) => document.getElementById(id));
const revision = JSON.parse(document.getElementById("budget-revision").textContent);
let saved;
let queue = Promise.resolve();

const isDirty = () => snapshot() !== saved;
const showNote = () => (note.textContent = isDirty() ? words("unsaved") : revision.id ? words("saved") : "");

async function write(asNew) {
  const sent = snapshot();
  const body = { document: budget, allow_unfinished: true };
  try {
    const answer =
      revision.id && !asNew
        ? await send(`${editor.dataset.revisionsUrl}${revision.id}/`, { ...body, version: revision.version }, { method: "PATCH" })
        : (await send(editor.dataset.budgetsUrl, body)).latest_revision;
    Object.assign(revision, { id: answer.id, version: answer.version, page: answer.page });
    history.replaceState(null, "", `${revision.page}edit/`);
    saved = sent;
    failure.hidden = true;
  } catch (error) {
    failure.querySelector("span").textContent = error.message;
    failure.hidden = false;
  }
  showNote();
  return failure.hidden;
}

/** One at a time, so that a second press neither makes a second budget nor conflicts with the first. */
export const save = (asNew = false) => (queue = queue.then(() => write(asNew)));

async function saveAndClose(asNew) {
  if (await save(asNew)) window.location.assign(revision.page);
}

export function startSaving() {
  saved = snapshot();
  on("change", showNote);
  document.getElementById("save").addEventListener("click", () => save());
  document.getElementById("save-and-close").addEventListener("click", () => saveAndClose(false));
  document.getElementById("save-as-new").addEventListener("click", () => saveAndClose(true));
  window.addEventListener("beforeunload", (event) => isDirty() && event.preventDefault());
}
