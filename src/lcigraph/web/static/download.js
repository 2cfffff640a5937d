// On a static site the page itself holds the CSV of its table.
"use strict";

for (const button of document.querySelectorAll("[data-csv]")) {
  const file = new Blob([JSON.parse(button.dataset.csv)], { type: "text/csv" });
  button.addEventListener("click", () => lcigraph.save(file, button.dataset.name));
}
