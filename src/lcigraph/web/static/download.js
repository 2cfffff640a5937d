// Saves a process's table as CSV on a static site, where the page itself holds the CSV text.
"use strict";

for (const button of document.querySelectorAll("[data-csv]")) {
  const file = new Blob([JSON.parse(button.dataset.csv)], { type: "text/csv" });
  button.addEventListener("click", () => lcigraph.save(file, button.dataset.name));
}
