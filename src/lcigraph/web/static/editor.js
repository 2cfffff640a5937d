// Keeps the form, the query and the page's address in step, and runs the query without leaving.
// The server writes the query that a form means, so values are escaped in one place.
"use strict";

const MOST_LETTERS = 200000, TYPING_PAUSE = 300, NO_SERVER = "The server did not answer.";
const [library, fields, own, back, question, run, stopper, share, report, answer] =
  ["library", "fields", "own", "back", "question", "run", "stop", "share", "status", "answer"]
    .map((id) => document.getElementById(id));
const remarks = () => document.getElementById("remarks");
// What follows the # is not sent, and ?query= would ask the endpoint for bare results.
const shared = new URLSearchParams(location.hash.slice(1));
let order = { column: shared.get("sort"), isDown: shared.has("down") };
let writtenFor, running, pause;

function formValues() {
  const filled = [...library.elements].filter((one) => one.name && one.value.trim());
  return String(new URLSearchParams(filled.map((one) => [one.name, one.value])));
}

function setOwn(isOwn) {
  fields.disabled = remarks().hidden = isOwn;
  own.hidden = !isOwn;
  writtenFor = undefined;
}

// Brings the text up to date with the form, and tells whether it can be run.
async function followForm() {
  while (!fields.disabled && writtenFor !== formValues()) {
    const values = formValues();
    const response = await fetch(`?${values}&only=query`, { headers: { Accept: "text/html" } });
    const written = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("remarks");
    if (fields.disabled || values !== formValues()) continue;
    sheet.write(written.dataset.query);
    remarks().dataset.canRun = written.dataset.canRun;
    remarks().replaceChildren(...written.childNodes);
    writtenFor = values;
  }
  return fields.disabled || remarks().dataset.canRun === "true";
}

function keepAddress() {
  const state = new URLSearchParams(fields.disabled ? { query: sheet.area.value } : {});
  state.set("run", 1);
  if (order.column) state.set("sort", order.column);
  if (order.isDown) state.set("down", 1);
  history.replaceState(null, "", `${location.pathname}${fields.disabled ? "" : `?${formValues()}`}#${state}`);
}

async function show(response) {
  if (response.ok && response.headers.get("Content-Type").includes("sparql-results")) {
    const results = await response.json();
    if (!results.results) return `The answer is ${results.boolean ? "yes" : "no"}.`;
    const { table, summary } = resultTable(results, question.dataset, order, (chosen) => {
      order = chosen;
      keepAddress();
    });
    answer.replaceChildren(table);
    return summary;
  }
  const text = await response.text();
  answer.replaceChildren(made("pre", {}, text.slice(0, MOST_LETTERS)));
  if (!response.ok) return "The query was not answered.";
  return text.length > MOST_LETTERS ? "Only the start is shown: JSON has it all." : "Statements, in Turtle.";
}

async function ask() {
  running?.abort();
  const { signal } = (running = new AbortController());
  stopper.hidden = false;
  report.textContent = "Running…";
  answer.replaceChildren();
  let outcome = "The query was not run.";
  try {
    if (await followForm()) {
      keepAddress();
      outcome = await show(await fetch(question.action, {
        method: "POST",
        headers: { Accept: "application/sparql-results+json, text/turtle" },
        body: new URLSearchParams({ query: sheet.area.value }),
        signal,
      }));
    }
  } catch {
    outcome = signal.aborted ? "Stopped." : NO_SERVER;
  }
  if (running.signal !== signal) return; // a later run has the say
  report.textContent = outcome;
  stopper.hidden = true;
  if (report.getBoundingClientRect().bottom > innerHeight * 0.9) report.scrollIntoView({ block: "center" });
}

const sayNoServer = () => (report.textContent = NO_SERVER);

question.addEventListener("submit", (event) => {
  if (event.submitter === run) {
    event.preventDefault();
    ask();
  } else if (!fields.disabled && (writtenFor !== formValues() || remarks().dataset.canRun !== "true")) {
    event.preventDefault(); // a download waits for the form too
    followForm().then((canRun) => canRun && question.requestSubmit(event.submitter), sayNoServer);
  }
});
library.addEventListener("submit", (event) => {
  event.preventDefault();
  ask();
});
library.elements.start.addEventListener("change", ({ target }) => {
  if (fields.disabled) keepAddress(); // so that Back leads to the query that was written by hand
  location.href = `?${new URLSearchParams({ start: target.value })}`;
});
fields.addEventListener("input", () => {
  clearTimeout(pause);
  pause = setTimeout(() => followForm().catch(sayNoServer), TYPING_PAUSE);
});
sheet.area.addEventListener("input", () => setOwn(true));
sheet.area.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run.click();
});
back.addEventListener("click", () => {
  setOwn(false);
  fields.elements[0]?.focus();
  followForm().catch(sayNoServer);
});
stopper.addEventListener("click", () => running.abort());
share.addEventListener("click", async () => {
  keepAddress();
  try {
    await navigator.clipboard.writeText(location.href);
    report.textContent = "The link is copied.";
  } catch {
    report.textContent = "Copy the link from the address bar."; // a page without https has no clipboard
  }
});
addEventListener("hashchange", () => new URLSearchParams(location.hash.slice(1)).has("run") && location.reload());

document.getElementById("write").hidden = true; // it stays, so that Enter in a field submits
share.hidden = false;
if (shared.has("query")) {
  sheet.write(shared.get("query"));
  setOwn(true);
}
if (shared.has("run")) ask();
else if (new URLSearchParams(location.search).has("start")) library.elements.start.focus();
