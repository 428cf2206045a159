// Puts the table reader's question about an uploaded file. The answer is empty if the user backs out.
import { part } from "./dom.js";

export function ask({ text, choices }) {
  const dialog = document.getElementById("question");
  part(dialog, "text").textContent = text;
  const button = ([value, textContent]) => Object.assign(document.createElement("button"), { className: "btn btn-outline-secondary", value, textContent });
  part(dialog, "choices").replaceChildren(...Object.entries(choices).map(button));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}
