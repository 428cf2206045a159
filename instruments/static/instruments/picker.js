// The instrument picker, as an ARIA combobox. Listeners sit on the document, so pickers added later work too.
(() => {
  const PAUSE_MS = 150;
  const SELECTED = '[aria-selected="true"]';
  let timer;
  let request;

  const isPicker = (element) => element.matches?.(".picker [role=combobox]");
  const listOf = (box) => box.parentElement.querySelector("[role=listbox]");

  function close(box) {
    clearTimeout(timer);
    request?.abort();
    listOf(box).hidden = true;
    box.setAttribute("aria-expanded", "false");
    box.removeAttribute("aria-activedescendant");
  }

  function highlight(box, option) {
    listOf(box).querySelector(SELECTED)?.setAttribute("aria-selected", "false");
    if (!option) return;
    option.setAttribute("aria-selected", "true");
    option.scrollIntoView({ block: "nearest" });
    box.setAttribute("aria-activedescendant", option.id);
  }

  function setValue(box, id) {
    const field = box.parentElement.querySelector("[type=hidden]");
    if (field.value === id) return;
    field.value = id;
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }

  function choose(box, option) {
    box.value = option.dataset.text;
    close(box);
    setValue(box, option.dataset.id);
  }

  async function suggest(box) {
    request?.abort();
    request = new AbortController();
    const list = listOf(box);
    try {
      const url = `${box.dataset.suggestions}&search=${encodeURIComponent(box.value)}`;
      const response = await fetch(url, { signal: request.signal, redirect: "error" });
      if (!response.ok) throw new Error(response.statusText);
      list.innerHTML = await response.text();
    } catch (error) {
      if (error.name !== "AbortError") document.getElementById("connection-error")?.removeAttribute("hidden");
      return;
    }
    const options = list.querySelectorAll("[role=option]");
    options.forEach((option, index) => (option.id = `${list.id}-${index}`));
    list.hidden = false;
    box.setAttribute("aria-expanded", "true");
    highlight(box, box.value.trim() ? options[0] : null);
  }

  document.addEventListener("input", ({ target: box }) => {
    if (!isPicker(box)) return;
    // The old suggestions go at once, or a quick Enter would choose one that no longer matches.
    close(box);
    setValue(box, "");
    timer = setTimeout(() => suggest(box), PAUSE_MS);
  });

  document.addEventListener("keydown", (event) => {
    const box = event.target;
    if (!isPicker(box)) return;
    const list = listOf(box);
    const current = list.hidden ? null : list.querySelector(SELECTED);
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      if (list.hidden) return void suggest(box);
      const options = [...list.querySelectorAll("[role=option]")];
      const next = event.key === "ArrowDown" ? options.indexOf(current) + 1 : Math.max(options.indexOf(current), 0) - 1;
      highlight(box, options.at(next % options.length));
    } else if (current && (event.key === "Enter" || event.key === "Tab")) {
      if (event.key === "Enter") event.preventDefault();
      choose(box, current);
    } else if (event.key === "Escape") {
      close(box);
    }
  });

  document.addEventListener("mousedown", (event) => {
    const list = event.target.closest?.(".picker [role=listbox]");
    if (!list) return;
    event.preventDefault();
    const option = event.target.closest("[role=option]");
    if (option) choose(list.parentElement.querySelector("[role=combobox]"), option);
  });

  document.addEventListener("focusout", ({ target }) => isPicker(target) && close(target));
})();
