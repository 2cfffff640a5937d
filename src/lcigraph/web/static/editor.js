// Runs the query without leaving the page. Results become text nodes, never markup.
"use strict";

const MOST_ROWS = 1000, MOST_LETTERS = 200000;
const [library, form, run, stop, status, answer] =
  ["library", "question", "run", "stop", "status", "answer"].map((id) => document.getElementById(id));
let running;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function cell(term) {
  const { base, root } = form.dataset;
  if (term?.type !== "uri" || !term.value.startsWith(base)) return element("td", term?.value ?? "");
  const path = term.value.slice(base.length);
  const link = element("a", path || term.value);
  link.href = root + path;
  return element("td", link);
}

function showTable({ head, results }) {
  const rows = results.bindings;
  const lines = rows.slice(0, MOST_ROWS).map((row) => element("tr", ...head.vars.map((name) => cell(row[name]))));
  for (const one of lines.flatMap((line) => [...line.cells])) one.classList.toggle("long", one.textContent.length > 45);
  const header = element("tr", ...head.vars.map((name) => element("th", name)));
  answer.replaceChildren(element("table", element("thead", header), element("tbody", ...lines)));
  const count = `${rows.length.toLocaleString("en")} ${rows.length === 1 ? "row" : "rows"}.`;
  return rows.length > MOST_ROWS ? `${count} The first ${MOST_ROWS} are shown: CSV and JSON have them all.` : count;
}

async function show(response) {
  if (response.ok && response.headers.get("Content-Type").includes("sparql-results")) {
    const results = await response.json();
    return results.results ? showTable(results) : `The answer is ${results.boolean ? "yes" : "no"}.`;
  }
  const text = await response.text();
  answer.replaceChildren(element("pre", text.slice(0, MOST_LETTERS)));
  if (!response.ok) return "The query was not answered.";
  return text.length > MOST_LETTERS ? "Only the start is shown: JSON has it all." : "Statements, in Turtle.";
}

async function ask() {
  running = new AbortController();
  run.disabled = true;
  stop.hidden = false;
  status.textContent = "Running…";
  answer.replaceChildren();
  try {
    status.textContent = await show(await fetch(form.action, {
      method: "POST",
      headers: { Accept: "application/sparql-results+json, text/turtle" },
      body: new URLSearchParams({ query: form.elements.query.value }),
      signal: running.signal,
    }));
  } catch (error) {
    status.textContent = error.name === "AbortError" ? "Stopped." : "The server did not answer.";
  }
  run.disabled = false;
  stop.hidden = true;
}

form.addEventListener("submit", (event) => {
  if (event.submitter !== run) return;
  event.preventDefault();
  ask();
});
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run.click();
});
stop.addEventListener("click", () => running.abort());
library.elements.start.addEventListener("change", (event) => {
  location.search = new URLSearchParams({ start: event.target.value });
});
if (new URLSearchParams(location.search).has("start")) library.elements.start.focus();
