// Searches the list of all terms by name, label, number and definition, as one types.
"use strict";

const form = document.getElementById("find-term"),
  list = document.getElementById("terms");
const status = document.getElementById("status"),
  introduction = status.textContent;
const terms = [...list.children].map((item) => {
  const [label, name, number] = ["b", "code", ".tag"].map((part) =>
    lcigraph.fold(item.querySelector(part)?.textContent ?? ""),
  );
  const names = [label, name, name.split(":")[1], number];
  return {
    item,
    names,
    title: names.join(" "),
    text: `${names.join(" ")} ${lcigraph.fold(item.lastChild.textContent)}`,
  };
});

// Ranks a term: a whole name comes first, then a name that has all the words, and last a definition
// that has them.
function rank({ names, title }, words) {
  if (names.includes(words.join(" "))) return 0;
  return words.every((word) => title.includes(word)) ? 1 : 2;
}

function show() {
  const text = form.elements.q.value.trim();
  // A whole IRI is looked up by its last part.
  const words = lcigraph
    .fold(text.replace(/^<?https?:\S*#|>$/g, ""))
    .split(" ")
    .filter(Boolean);
  const matching = terms.filter((term) => words.every((word) => term.text.includes(word)));
  if (words.length) matching.sort((first, second) => rank(first, words) - rank(second, words));
  list.replaceChildren(...matching.map(({ item }) => item));
  if (!words.length) status.textContent = introduction;
  else if (!matching.length)
    status.textContent = "No term has these words. Try fewer words, or part of a word.";
  else
    status.textContent = `${matching.length.toLocaleString("en")} ${matching.length === 1 ? "term" : "terms"}`;
  history.replaceState(null, "", text ? `?${new URLSearchParams({ q: text })}` : location.pathname);
}

form.elements.q.value = new URLSearchParams(location.search).get("q") ?? "";
form.addEventListener("input", show);
form.addEventListener("submit", (event) => event.preventDefault());
show();
