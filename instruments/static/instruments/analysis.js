// A calculator's page: the result follows the typing, and a grid grows and takes a paste from a spreadsheet.
const fields = document.querySelector(".calculator [hx-post]");

function rowAt(table, index) {
  const body = table.tBodies[0];
  while (body.rows.length <= index) {
    const row = body.rows[0].cloneNode(true);
    for (const cell of row.cells) {
      const input = cell.firstElementChild;
      input.name = `${table.dataset.rows}.${body.rows.length}.${cell.dataset.key}`;
      input.value = "";
      input.classList.remove("is-invalid");
    }
    body.append(row);
  }
  return body.rows[index];
}

fields.addEventListener("input", ({ target }) => {
  if (target.type === "file") return target.form.requestSubmit();
  const table = target.closest("[data-rows]");
  if (table) rowAt(table, target.closest("tr").sectionRowIndex + 1);
  target.classList.remove("is-invalid");
  target.closest(".field")?.querySelector(".field-error")?.remove();
  // Without this, the server would take an answer given for other cells.
  if (target.matches("textarea")) for (const answer of fields.querySelectorAll("[type=hidden]")) answer.value = "";
  fields.dispatchEvent(new Event("typed"));
});

fields.addEventListener("paste", (event) => {
  const table = event.target.closest("[data-rows]");
  const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
  if (!table || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const start = event.target.closest("td");
  const lines = text.split(/\r?\n/);
  lines.forEach((line, down) => {
    const row = rowAt(table, start.parentElement.sectionRowIndex + down);
    line.split("\t").forEach((value, right) => {
      const input = row.cells[start.cellIndex + right]?.firstElementChild;
      if (input) input.value = value;
    });
  });
  rowAt(table, start.parentElement.sectionRowIndex + lines.length);
  fields.dispatchEvent(new Event("typed"));
});
