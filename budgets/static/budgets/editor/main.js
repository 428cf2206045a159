import { bind } from "./fields.js";
import "./keyboard.js";
import { startPreview } from "./preview.js";
import "./relations.js";
import { startSaving } from "./saving.js";
import "./simulation.js";
import { budget, changed, emit, on, put } from "./state.js";
import "./tables.js";

const model = document.getElementById("model");

on("draw", () => {
  bind(document.getElementById("title"), budget, "title", "title");
  bind(document.getElementById("notes"), budget, "description", "description");
  model.value = [budget.model ?? []].flat().map((equation) => equation.replace(/\s*\n\s*/g, " ")).join("\n");
});

model.addEventListener("input", () => {
  const equations = model.value.split("\n").filter((line) => line.trim());
  put(budget, "model", equations.length > 1 ? equations : equations[0]);
  changed();
});

emit("draw");
startSaving();
startPreview();
