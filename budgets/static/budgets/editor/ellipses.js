// The pairs of results whose coverage ellipse is reported.
import { clone, part, show } from "./fields.js";
import { changed, prune, undoable } from "./state.js";

const [list, adder] = ["ellipses", "add-ellipse"].map((id) => document.getElementById(id));

/** `names` are the reported results. `keep` puts `coverage` into the document, or takes it out if it is empty. */
export function drawEllipses(coverage, names, keep) {
  const redraw = () => drawEllipses(coverage, names, keep);
  const rowOf = (pair, index) => {
    const row = clone("ellipse");
    row.dataset.place = `coverage.ellipses[${index}]`;
    row.querySelectorAll("select").forEach((field, side) => {
      field.append(...names.map((name) => new Option(name)));
      show(field, pair[side]);
      field.oninput = () => {
        pair[side] = field.value;
        changed();
      };
    });
    part(row, "remove").onclick = () => {
      undoable(() => {
        coverage.ellipses.splice(index, 1);
        prune(coverage, "ellipses");
        keep();
      });
      redraw();
    };
    return row;
  };
  list.replaceChildren(...(coverage.ellipses ?? []).map(rowOf));
  adder.hidden = names.length < 2;
  adder.onclick = () => {
    (coverage.ellipses ??= []).push(names.slice(0, 2));
    keep();
    redraw();
    list.lastElementChild.querySelector("select").focus();
    changed();
  };
}
