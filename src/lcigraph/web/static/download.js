// On a static site the page itself holds the CSV of its table.
"use strict";

for (const button of document.querySelectorAll("[data-csv]")) {
  const href = URL.createObjectURL(new Blob([JSON.parse(button.dataset.csv)], { type: "text/csv" }));
  button.addEventListener("click", () => lcigraph.made("a", { href, download: button.dataset.name }).click());
}
