// The list under a field of the form, from which a visitor picks a process, a method or the like.
// The server makes the list. The field stays a text field, so that any name or id can be typed.
"use strict";

// Fetches a part of the query page, as pages/editor/ draws it.
async function pagePart(only, parameters, signal) {
  const response = await fetch(`?${parameters}&only=${only}`, {
    headers: { Accept: "text/html" },
    signal,
  });
  if (!response.ok) throw new Error(await response.text());
  return new DOMParser().parseFromString(await response.text(), "text/html").body;
}

(() => {
  const TYPING_PAUSE = 150;
  const list = document.getElementById("values");
  let loading,
    pause,
    active = -1; // the option that Enter would take

  const options = () => [...list.querySelectorAll("[role=option]")];

  async function open(field, typed) {
    loading?.abort();
    loading = new AbortController();
    const name = field.name.replace("with-", "");
    const parameters = new URLSearchParams({
      start: field.form.elements.start.value,
      for: name,
      [field.name]: typed,
    });
    const part = await pagePart("offers", parameters, loading.signal).catch(() => null);
    if (!part || document.activeElement !== field) return; // typing works without a list
    list.replaceChildren(...part.children);
    const isSettled = options().length === 1 && options()[0].dataset.value === typed;
    if (!options().length || isSettled) return close(field);
    field.closest("div").append(list);
    list.hidden = false;
    field.ariaExpanded = true;
    activate(field, -1);
  }

  function close(field) {
    clearTimeout(pause);
    loading?.abort();
    list.hidden = true;
    field.ariaExpanded = false;
    activate(field, -1);
  }

  function activate(field, position) {
    active = position;
    options().forEach((option, number) => (option.ariaSelected = number === active));
    if (active < 0) return field.removeAttribute("aria-activedescendant");
    field.setAttribute("aria-activedescendant", options()[active].id);
    options()[active].scrollIntoView({ block: "nearest" });
  }

  function take(field, option) {
    field.value = option.dataset.value;
    field.dispatchEvent(new Event("input", { bubbles: true }));
    close(field);
  }

  function onKey(field, event) {
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      if (list.hidden) return open(field, "");
      const count = options().length,
        step = event.key === "ArrowDown" ? 1 : -1;
      activate(field, active < 0 && step < 0 ? count - 1 : (active + step + count) % count);
    } else if (event.key === "Enter" && active >= 0) {
      event.preventDefault();
      take(field, options()[active]);
    } else if (event.key === "Enter" || event.key === "Escape") {
      close(field);
    }
  }

  for (const field of document.querySelectorAll("[data-has-offers]")) {
    Object.assign(field, {
      role: "combobox",
      ariaExpanded: false,
      ariaAutoComplete: "list",
      autocomplete: "off",
    });
    field.setAttribute("aria-controls", list.id);
    field.addEventListener("click", () => {
      // A click opens the whole list, unless the value is in doubt: then it lists the matches.
      const isInDoubt = document.querySelector(`#remarks [data-field="${field.name}"]`);
      if (list.hidden) open(field, isInDoubt ? field.value : "");
    });
    field.addEventListener("input", () => {
      clearTimeout(pause);
      activate(field, -1);
      pause = setTimeout(() => open(field, field.value), TYPING_PAUSE);
    });
    field.addEventListener("keydown", (event) => onKey(field, event));
    field.addEventListener("blur", () => close(field));
  }
  // So that the field keeps the focus.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", ({ target }) => {
    const option = target.closest("[role=option]");
    if (option) take(list.parentElement.querySelector("input"), option);
  });
})();
