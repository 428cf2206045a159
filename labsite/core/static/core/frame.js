// Behaviour that every page has. It hangs on data attributes, as the content security policy forbids inline scripts.
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit-on-change] select")) event.target.form.requestSubmit();
});

// Another file, or text in a box that stands in for one, takes the place of a file that the server has kept.
document.addEventListener("input", ({ target }) => {
  const field = target.type === "file" ? target.name : target.dataset.insteadOf;
  const box = field && target.form?.elements[`kept-file-${field}`];
  if (box) box.checked = false;
}, { capture: true });

// A late answer about a job may find that its place on the page has gone. Events no longer reach the document from there.
document.addEventListener("htmx:beforeRequest", ({ target }) => {
  if (!target.closest("[data-job]")) return;
  target.addEventListener("htmx:beforeOnLoad", (event) => target.isConnected || event.preventDefault(), { once: true });
});

document.addEventListener("htmx:afterRequest", (event) => {
  const notice = document.getElementById("connection-error");
  if (notice && event.detail.successful) notice.hidden = true;
});

for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, () => document.getElementById("connection-error")?.removeAttribute("hidden"));
}

// A box that scrolls must be within the keyboard's reach. One that fits would only add a stop for the Tab key.
function markScrollingBoxes() {
  for (const box of document.querySelectorAll(".table-responsive, .equations, .chain-drawing")) {
    if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  }
}
new ResizeObserver(markScrollingBoxes).observe(document.body);
new MutationObserver(markScrollingBoxes).observe(document.body, { childList: true, subtree: true });

document.querySelector(".is-invalid")?.focus();
