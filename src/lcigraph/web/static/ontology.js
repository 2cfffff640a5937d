// Unfolds the term that the address points at, which not every browser does by itself.
// It also works the buttons that fold and unfold a whole section.
"use strict";

function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  for (let fold = target?.closest("details"); fold; fold = fold.parentElement.closest("details"))
    fold.open = true;
  target?.scrollIntoView();
}

reveal(location.hash);
addEventListener("hashchange", () => reveal(location.hash));
// A link to the present address changes nothing, but its term may have been folded away meanwhile.
addEventListener("click", ({ target }) => target.href === location.href && reveal(location.hash));

for (const button of document.querySelectorAll(".unfold")) {
  let isOpen = false;
  button.hidden = false;
  button.addEventListener("click", () => {
    isOpen = !isOpen;
    for (const fold of button.closest("section").querySelectorAll("details")) fold.open = isOpen;
    button.textContent = isOpen ? "Fold all" : "Unfold all";
  });
}
