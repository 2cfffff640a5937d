// A filter takes effect when it is chosen with a pointer. Arrow keys step through the choices, so
// from the keyboard it waits for Enter.
"use strict";

for (const select of document.querySelectorAll("#search select")) {
  let isByKey = false;
  select.addEventListener("pointerdown", () => (isByKey = false));
  select.addEventListener("keydown", (event) => {
    isByKey = event.key !== "Enter";
    if (!isByKey) setTimeout(() => select.form.requestSubmit());
  });
  select.addEventListener("change", () => isByKey || select.form.requestSubmit());
}
