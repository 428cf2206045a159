// Runs Monte Carlo on the document as it stands, saved or not.
import { send } from "./server.js";
import { budget, editor, on, snapshot } from "./state.js";

const [button, outcome, stale] = ["run-monte-carlo", "simulation", "simulation-stale"].map((id) =>
  document.getElementById(id),
);
let simulated = null;

function markIfStale() {
  stale.hidden = simulated === null || simulated === snapshot();
  outcome.classList.toggle("stale", !stale.hidden);
}

button.addEventListener("click", async () => {
  button.disabled = true;
  // Only one run is on show, so an earlier one has nobody waiting for it.
  const earlier = outcome.querySelector("[data-cancel-url]")?.dataset.cancelUrl;
  if (earlier) await send(earlier, {}).catch(() => {});
  simulated = snapshot();
  try {
    const { page } = await send(editor.dataset.calculationsUrl, { document: budget, monte_carlo: true });
    await window.htmx.ajax("GET", `${page}monte-carlo/`, { target: outcome });
  } catch (error) {
    outcome.replaceChildren(Object.assign(document.createElement("p"), { className: "field-error px-3", textContent: error.message }));
  }
  button.disabled = false;
  markIfStale();
});

on("change", markIfStale);
