// Behaviour that every page has. It hangs on data attributes, as the content security policy forbids inline scripts.
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit-on-change] select")) event.target.form.requestSubmit();
});

document.addEventListener("htmx:afterRequest", (event) => {
  const notice = document.getElementById("connection-error");
  if (notice && event.detail.successful) notice.hidden = true;
});

for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, () => document.getElementById("connection-error")?.removeAttribute("hidden"));
}

document.querySelector(".is-invalid")?.focus();
