// Uploads and pastes as rows of text, through the server's table reader. The page includes core/cells.html.
// Each resolves to null if the user backs out of a question, or was told why it cannot be read.
import { csrfToken } from "./csrf.js";

const dialog = document.getElementById("question");
const part = (name) => dialog.querySelector(`[data-part="${name}"]`);
// Only these leave room for doubt, so any other paste needs no connection.
const DOUBTFUL = /[,'’"]/;
// Further pastes come from the same spreadsheet, so one answer holds while the page is open.
const answersOnPastes = {};

function ask({ text, choices }) {
  part("text").textContent = text;
  const button = ([value, textContent]) => Object.assign(document.createElement("button"), { className: "btn btn-outline-secondary", value, textContent });
  part("choices").replaceChildren(...Object.entries(choices).map(button));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}

async function read(source, answers) {
  const body = new FormData();
  for (const [name, value] of Object.entries({ ...answers, ...source })) body.append(name, value);
  const headers = { "X-CSRFToken": csrfToken() };
  const answer = await fetch(dialog.dataset.url, { method: "POST", body, headers }).catch(() => null);
  const found = await answer?.json().catch(() => null);
  document.getElementById("connection-error").hidden = Boolean(found);
  if (found?.errors) window.alert(found.errors.join(" "));
  const choice = found?.question && (await ask(found.question));
  return choice ? read(source, Object.assign(answers, { [found.question.key]: choice })) : (found?.rows ?? null);
}

export const uploadedRows = (file) => read({ file }, {});

export async function pastedRows(text) {
  return DOUBTFUL.test(text) ? read({ text }, answersOnPastes) : text.split(/\r\n?|\n/).map((line) => line.split("\t"));
}
