// Keeps the form, the query and the page's address in step, and runs the query without leaving.
// The server writes the query that a form means, so values are escaped in one place.
"use strict";

const TYPING_PAUSE = 300,
  NO_SERVER = "The server did not answer.";
const [
  library,
  fields,
  own,
  back,
  kept,
  question,
  run,
  stopper,
  share,
  report,
  remarks,
  notes,
  answer,
] = [
  "library",
  "fields",
  "own",
  "back",
  "kept",
  "question",
  "run",
  "stop",
  "share",
  "status",
  "remarks",
  "notes",
  "answer",
].map((id) => document.getElementById(id));
// What follows the # is not sent, and ?query= would ask the endpoint for bare results.
const shared = new URLSearchParams(location.hash.slice(1));
let order = { column: shared.get("sort"), isDown: shared.has("down") };
let writtenFor, shownFor, running, pause;

// Whether the visitor has edited the SPARQL, which turns the form off.
const isOwn = () => fields.disabled;

function formValues() {
  const filled = [...library.elements].filter((field) => field.name && field.value.trim());
  return String(new URLSearchParams(filled.map((field) => [field.name, field.value])));
}

// The parameters of the request: the visitor's own query, or else the form's values.
const asked = () =>
  isOwn() ? String(new URLSearchParams({ query: sheet.area.value })) : formValues();

const keepDraft = () =>
  drafts.keep({ values: formValues(), query: isOwn() ? sheet.area.value : null });

function setOwn(isOwnQuery) {
  fields.disabled = remarks.hidden = isOwnQuery;
  own.hidden = !isOwnQuery;
  kept.hidden = isOwnQuery || !drafts.latestQuery();
  writtenFor = undefined;
  keepDraft();
}

// Brings the text up to date with the form, and tells whether it can be run.
async function followForm() {
  while (!isOwn() && writtenFor !== formValues()) {
    const values = formValues();
    const written = (await pagePart("query", values)).querySelector("#remarks");
    if (isOwn() || values !== formValues()) continue;
    sheet.write(written.dataset.query);
    remarks.dataset.canRun = written.dataset.canRun;
    remarks.replaceChildren(...written.children);
    writtenFor = values;
  }
  return isOwn() || remarks.dataset.canRun === "true";
}

// Writes the form, the visitor's own query and the sort order into the page's address.
function keepAddress() {
  const state = new URLSearchParams(isOwn() ? asked() : "");
  state.set("run", 1);
  if (order.column) state.set("sort", order.column);
  if (order.isDown) state.set("down", 1);
  history.replaceState(history.state, "", `?${formValues()}#${state}`);
}

// Fetches the answer as a table, or as a file in that format. If the query is refused, it shows the
// cause on the page and returns null.
async function fetchAnswer(format, signal) {
  const response = await fetch(question.action, {
    method: "POST",
    body: new URLSearchParams(`${asked()}&get=${format}`),
    signal,
  });
  if (response.ok) return response;
  clearAnswer();
  answer.append(makeElement("pre", {}, await response.text()));
  return null;
}

function clearAnswer() {
  notes.replaceChildren();
  answer.replaceChildren();
  shownFor = undefined;
}

async function showAnswer(signal) {
  clearAnswer();
  keepAddress();
  const request = asked(),
    isOfTheForm = !isOwn();
  const response = await fetchAnswer("table", signal);
  if (!response) return "The query was not answered.";
  const { notes: answerNotes, table, turtle } = await response.json();
  shownFor = request;
  notes.append(...answerNotes.map(resultNote));
  if (turtle) {
    answer.append(makeElement("pre", {}, turtle.text));
    return turtle.isCut ? "Only the start is shown: JSON has it all." : "Statements, in Turtle.";
  }
  if (!table.results) return `The answer is ${table.boolean ? "yes" : "no"}.`;
  if (!table.results.bindings.length) {
    if (isOfTheForm) await sayWhyNothingIsFound(request, signal);
    return "Nothing was found.";
  }
  const drawn = resultTable(table, question.dataset, order, (chosen) => {
    order = chosen;
    keepAddress();
  });
  answer.append(drawn.table);
  return drawn.summary;
}

async function sayWhyNothingIsFound(values, signal) {
  if (remarks.querySelector(".notice")) return; // the form's remarks already say why
  notes.append(...(await pagePart("causes", values, signal)).children);
  if (!notes.children.length)
    notes.append(
      makeElement(
        "p",
        { className: "quiet" },
        "No data set on this site has what this question asks for.",
      ),
    );
}

async function saveAnswer(format, signal) {
  // A CSV file has no place for what its rows leave out, so the page says it.
  if (!isOwn() && "hasNotes" in library.dataset && shownFor !== asked()) await showAnswer(signal);
  const response = await fetchAnswer(format, signal);
  if (!response) return "The query was not answered, so no file was saved.";
  const [, name] = response.headers.get("Content-Disposition").match(/filename="(.*)"/);
  lcigraph.save(await response.blob(), name);
  return `Saved ${name}.`;
}

// Runs a job once the form is valid, after stopping any earlier one. The job returns the text for
// the status line.
async function perform(job) {
  running?.abort();
  const { signal } = (running = new AbortController());
  stopper.hidden = false;
  report.textContent = "Running…";
  let outcome = "The query was not run.";
  try {
    if (await followForm()) outcome = await job(signal);
    else clearAnswer();
  } catch {
    outcome = signal.aborted ? "Stopped." : NO_SERVER;
  }
  if (running.signal !== signal) return; // a later job has taken over
  report.textContent = outcome;
  stopper.hidden = true;
  if (report.getBoundingClientRect().bottom > innerHeight * 0.9)
    report.scrollIntoView({ block: "center" });
}

const sayNoServer = () => (report.textContent = NO_SERVER);

question.addEventListener("submit", (event) => {
  event.preventDefault();
  perform(
    event.submitter === run ? showAnswer : (signal) => saveAnswer(event.submitter.value, signal),
  );
});
library.addEventListener("submit", (event) => {
  event.preventDefault();
  perform(showAnswer);
});
library.elements.start.addEventListener("change", ({ target }) => {
  const chosen = target.value;
  target.value = library.dataset.start; // Back finds this page as it is left
  location.href = `?${new URLSearchParams({ start: chosen })}`;
});
fields.addEventListener("input", () => {
  keepDraft();
  clearTimeout(pause);
  pause = setTimeout(() => followForm().catch(sayNoServer), TYPING_PAUSE);
});
sheet.area.addEventListener("input", () => setOwn(true));
sheet.area.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run.click();
});
back.addEventListener("click", () => {
  setOwn(false);
  kept.querySelector("button").focus();
  followForm().catch(sayNoServer);
});
kept.querySelector("button").addEventListener("click", () => {
  sheet.write(drafts.latestQuery());
  setOwn(true);
  sheet.area.focus();
});
stopper.addEventListener("click", () => running.abort());
share.addEventListener("click", async () => {
  keepAddress();
  try {
    await navigator.clipboard.writeText(location.href);
    report.textContent = "The link is copied.";
  } catch {
    // A page without https has no clipboard.
    report.textContent = "Copy the link from the address bar.";
  }
});
addEventListener(
  "hashchange",
  () => new URLSearchParams(location.hash.slice(1)).has("run") && location.reload(),
);

// Shows and runs what the address says. If the visitor has typed on since, that draft is shown
// instead, and not run.
function start() {
  document.getElementById("write").hidden = true; // it stays, so that Enter in a field submits
  share.hidden = false;
  const addressed = { values: formValues(), query: shared.get("query") };
  const { values, query } = drafts.ofThisEntry() ?? addressed;
  const typed = new URLSearchParams(values);
  for (const field of fields.querySelectorAll("input")) field.value = typed.get(field.name) ?? "";
  if (query !== null) sheet.write(query);
  setOwn(query !== null);
  const isAsAddressed = query === addressed.query && (isOwn() || formValues() === addressed.values);
  if (shared.has("run") && isAsAddressed) return perform(showAnswer);
  if (formValues() !== addressed.values) followForm().catch(sayNoServer);
  if (!isOwn() && new URLSearchParams(location.search).has("start")) library.elements.start.focus();
}

start();
