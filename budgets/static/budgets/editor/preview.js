// Evaluates the document as it is typed. From a change until its own answer arrives, all figures are marked as stale.
import { words } from "./fields.js";
import { followNames, showFigures, showSymbols } from "./inputs.js";
import { clearNotices, goToNotice, showFaults, showQuestions } from "./notices.js";
import { followEquations } from "./reporting.js";
import { send } from "./server.js";
import { budget, changed, editor, on } from "./state.js";

const PAUSE_MS = 150;
const [statement, typeset, table, shown, noticed] = ["statement", "typeset", "budget-table", "shown-result", "noticed"].map((id) =>
  document.getElementById(id),
);
let timer, request, results;

function showChosenResult() {
  const result = results.find((each) => each.name === shown.value);
  statement.innerHTML = result.headline;
  showFigures(result.figures);
}

function showResults(answer) {
  const chosen = shown.value;
  results = answer.results;
  shown.replaceChildren(...results.map(({ name }) => new Option(name, name, false, name === chosen)));
  shown.hidden = results.length < 2;
  showChosenResult();
  table.innerHTML = answer.table;
  editor.dataset.state = "current";
}

function showNoResult(message, state) {
  const button = document.createElement("button");
  Object.assign(button, { type: "button", className: "no-result", textContent: message, title: message });
  button.addEventListener("click", state === "failed" ? changed : goToNotice);
  statement.replaceChildren(button);
  shown.hidden = true;
  showFigures({});
  table.replaceChildren();
  editor.dataset.state = state;
}

function showAnswer(answer) {
  typeset.innerHTML = answer.typeset;
  const followed = [answer.names && followNames(answer.names), answer.defined && followEquations(answer.defined)];
  showSymbols(answer.symbols);
  if (followed.includes(true)) return changed();
  clearNotices();
  showQuestions(answer.questions ?? []);
  const [faults, questions] = [budget.model ? answer.faults?.length : 0, answer.questions?.length];
  noticed.hidden = !(faults > 1 || questions);
  noticed.textContent = words(questions ? "questions" : "faults").replace("{0}", questions || faults);
  if (answer.notice) return showNoResult(answer.notice, "empty");
  if (!answer.refusal) return showResults(answer);
  if (!budget.model) return showNoResult(words("noModel"), "empty");
  showFaults(answer.faults);
  showNoResult([answer.refusal.where, answer.refusal.cause].filter(Boolean).join(": "), "refused");
}

async function evaluate() {
  const { signal } = (request = new AbortController());
  try {
    const answer = await send(editor.dataset.previewUrl, budget, { signal });
    if (!signal.aborted) showAnswer(answer);
  } catch (error) {
    if (!signal.aborted) showNoResult(error.message, "failed");
  }
}

export function startPreview() {
  shown.addEventListener("change", showChosenResult);
  noticed.addEventListener("click", goToNotice);
  on("change", () => {
    editor.dataset.state = "stale";
    request?.abort();
    clearTimeout(timer);
    timer = setTimeout(evaluate, PAUSE_MS);
  });
  evaluate();
}
