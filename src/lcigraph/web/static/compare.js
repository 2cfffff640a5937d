// Draws a comparison of processes, from the rows that comparison.js works out.
// Every choice is kept in the address: the pages of the processes (p), the basis (per), the module,
// and the row that the chart shows (show).
"use strict";

const { makeElement, expiryTag, picks } = lcigraph;
const FLOWS_AT_FIRST = 15;
const [status, failures, main] = ["status", "failures", "comparison"].map((id) =>
  document.getElementById(id),
);
const asked = new URLSearchParams(location.search);
const choices = Object.fromEntries(
  ["per", "module", "show"]
    .filter((name) => asked.get(name))
    .map((name) => [name, asked.get(name)]),
);
let known,
  processes = [];

const small = (...content) => makeElement("small", {}, content);
const quiet = (text) => makeElement("span", { className: "quiet" }, text);
const badge = ({ letter }) => makeElement("b", { className: `badge series-${letter}` }, letter);

function rounded(number) {
  const size = Math.abs(number),
    short = Number(number.toPrecision(4));
  return size && (size < 1e-3 || size >= 1e7) ? short.toExponential() : String(short);
}

// Draws an entry's bar from the row's zero line, to the left for a negative number.
function bar(row, entry, { letter }) {
  const shape = (tag, attributes) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  };
  const share = (number) => `${(100 * number) / (row.most - row.least || 1)}%`,
    zero = share(-row.least);
  const chart = shape("svg", {
    class: `extent series-${letter}${isIncomplete(entry) ? " incomplete" : ""}`,
    "aria-hidden": true,
  });
  chart.append(
    shape("rect", {
      x: share(Math.min(0, entry.number) - row.least),
      width: share(Math.abs(entry.number)),
      height: "100%",
    }),
    shape("line", { x1: zero, x2: zero, y2: "100%" }),
  );
  return chart;
}

function figure(entry) {
  if (entry.number === undefined) return quiet(entry.words);
  return [
    makeElement("data", { value: entry.number, title: entry.number }, rounded(entry.number)),
    entry.unit && [" ", quiet(entry.unit)],
  ];
}

const isIncomplete = (entry) => Boolean(entry.leftOut?.length || entry.chainGaps?.length);

// Draws what an entry leaves out, folded. With `href`, it links to the page that tells more.
function gaps({ leftOut, chainGaps }, href) {
  if (chainGaps?.length) {
    return makeElement(
      "details",
      { className: "gaps" },
      makeElement(
        "summary",
        {},
        chainGaps.map(([short]) => short.replaceAll(" ", "\u00a0")).join(", "),
      ),
      chainGaps.map(([, meaning]) => small(meaning)),
      href && small(makeElement("a", { href: `${href}#gaps` }, "More on its page")),
    );
  }
  return (
    leftOut?.length &&
    makeElement(
      "details",
      { className: "gaps" },
      makeElement(
        "summary",
        {},
        `${counted(
          leftOut.reduce((sum, [, count]) => sum + count, 0),
          "flow",
        )} left out`,
      ),
      leftOut.map(([why, count, names]) =>
        small(
          `${count} because ${why}: ${names.join("; ")}${count > names.length && names.length > 4 ? "; …" : ""}`,
        ),
      ),
    )
  );
}

// Draws the table of what is compared: each process's collection, reference, place and so on.
function overview() {
  const facts = [
    ["Collection", (process) => process.collection],
    ["Reference", (process) => process.reference],
    ["Place", (process) => process.place],
    ["Year", (process) => process.year],
    ["Type", (process) => process.type],
  ];
  const declared = (read) => (process) =>
    process.declaration ? read(process.declaration) : quiet("no EPD");
  if (processes.some((process) => process.mass && process.baseUnit !== "kg"))
    facts.splice(2, 0, ["Mass", (process) => process.mass && `${rounded(process.mass)} kg`]);
  if (
    processes.some((process) =>
      processes.some(({ name, version }) => name === process.name && version !== process.version),
    )
  )
    facts.push(["Version", (process) => process.version]);
  if (processes.some((process) => process.declaration)) {
    facts.push(
      ["Owner", declared((declaration) => declaration.owner)],
      ["Standard", declared((declaration) => declaration.standard)],
      [
        "Valid until",
        declared(
          (declaration) =>
            declaration.expiry && [declaration.expiry, " ", expiryTag(declaration.expiry)],
        ),
      ],
    );
  }
  const head = (process) => [
    badge(process),
    makeElement(
      "button",
      {
        className: "remove",
        ariaLabel: `Remove ${process.letter}`,
        title: "Remove",
        onclick: () => remove(process),
      },
      "×",
    ),
    makeElement("a", { href: process.href }, process.name),
    process.hint && small(process.hint),
  ];
  return table(
    "What is compared",
    head,
    facts.map(([label, read]) =>
      makeElement(
        "tr",
        {},
        makeElement("th", { scope: "row", className: "quiet" }, label),
        processes.map((process) => makeElement("td", {}, read(process) || quiet("not stated"))),
      ),
    ),
  );
}

function table(title, head, lines) {
  const heads = makeElement(
    "tr",
    {},
    makeElement("td"),
    processes.map((process) => makeElement("th", { scope: "col" }, head(process))),
  );
  return makeElement(
    "div",
    { className: "scroll", tabIndex: 0, role: "region", ariaLabel: title },
    makeElement(
      "table",
      { className: `sides sides-${processes.length}` },
      makeElement("thead", {}, heads),
      makeElement("tbody", {}, lines),
    ),
  );
}

// Returns a process's name, followed by all the facts in which it differs from its namesakes.
function distinctName(process) {
  const namesakes = processes.filter((other) => other.name === process.name);
  const facts = ["place", "year", "hint", "reference", "collection", "version"].filter(
    (name) => distinct(namesakes.map((other) => other[name])).length > 1,
  );
  return [process.name, ...facts.map((name) => process[name])].filter(Boolean).join(" · ");
}

// Draws one part of the comparison as a table. Rows after `atFirst` wait behind a button.
function section({ title, about, rows, atFirst = Infinity }, basis) {
  const line = (row) =>
    makeElement(
      "tr",
      {},
      makeElement(
        "th",
        { scope: "row" },
        row.reach
          ? makeElement(
              "button",
              {
                className: "plain",
                title: "Show in the chart",
                onclick: () => choose("show", row.key),
              },
              row.name,
            )
          : row.name,
        small(
          [row.unit, row.note].filter(Boolean).join(" · "),
          row.doubt && [" ", makeElement("span", { className: "tag warning" }, row.doubt)],
        ),
      ),
      row.cells.map((entries, place) =>
        makeElement(
          "td",
          {},
          entries.map((entry) =>
            makeElement(
              "div",
              {},
              figure(entry),
              entry.hasBar && row.reach > 1 && bar(row, entry, processes[place]),
              [entry.scenario, entry.note].filter(Boolean).map((text) => small(text)),
              gaps(entry),
            ),
          ),
        ),
      ),
    );
  const head = (process) => [
    badge(process),
    makeElement(
      "span",
      { className: "called", title: distinctName(process) },
      distinctName(process),
    ),
    makeElement(
      "small",
      { className: basis.size(process) ? "" : "warning" },
      `per ${basis.size(process) ? basis.label : process.reference || "a reference that is not stated"}`,
    ),
  ];
  const drawn = table(title, head, rows.slice(0, atFirst).map(line));
  const more =
    rows.length > atFirst &&
    makeElement("button", {}, `Show all ${rows.length.toLocaleString("en")}`);
  if (more)
    more.onclick = () => (
      drawn.querySelector("tbody").append(...rows.slice(atFirst).map(line)),
      more.remove()
    );
  return [
    makeElement("h2", {}, title),
    about && makeElement("p", { className: "quiet" }, about),
    drawn,
    more && makeElement("p", {}, more),
  ];
}

// Draws one row as a bar chart.
function chart(row, part, basis) {
  const lines = row.cells.flatMap((entries, place) =>
    entries.map((entry) => {
      const process = processes[place];
      const scenario =
        entry.scenario &&
        small(
          [
            "Scenario " + entry.scenario,
            new Map(process.declaration?.scenarios).get(entry.scenario),
          ]
            .filter(Boolean)
            .join(": "),
        );
      return makeElement(
        "li",
        {},
        makeElement(
          "div",
          {},
          badge(process),
          makeElement("div", {}, distinctName(process), scenario),
        ),
        makeElement(
          "div",
          {},
          entry.hasBar
            ? bar(row, entry, process)
            : quiet(entry.isApart ? `not per ${basis.label}` : entry.words),
          gaps(entry, process.href),
        ),
        makeElement("div", { className: "amount" }, entry.hasBar && figure(entry)),
      );
    }),
  );
  const isPale = row.cells.flat().some((entry) => entry.hasBar && isIncomplete(entry));
  return makeElement(
    "figure",
    { id: "chart" },
    makeElement(
      "h2",
      {},
      row.name,
      " ",
      small([row.scope, row.note, `${row.unit} per ${basis.label}`].filter(Boolean).join(" · ")),
    ),
    makeElement("ul", {}, lines),
    makeElement(
      "figcaption",
      {},
      `${part.title}. ${part.about ?? ""}`,
      isPale && " A faint bar has gaps, which are named under it.",
    ),
  );
}

function chooser(name, label, value, options) {
  const select = makeElement(
    "select",
    { id: name, onchange: () => choose(name, select.value) },
    options,
  );
  select.value = value;
  return makeElement("label", {}, label, select);
}

// Returns the parts of the comparison that have rows, such as impacts and inputs, in order.
function partsFor(module) {
  const indicators = new Map(known.indicators),
    flows = flowRows(processes);
  const paired =
    "Emissions and resources are paired by substance and medium, and other flows by name. Reminder flows are not shown.";
  const ofFlows = (title, rows) => ({ title, about: paired, rows, atFirst: FLOWS_AT_FIRST });
  const ofLifeCycles = lifeCycleRows(processes, known.methods),
    withValues = ofLifeCycles.filter((row) => row.cells.flat().some((entry) => entry.value));
  const impacts = [
    {
      title: "Life cycle results",
      rows: ofLifeCycles,
      atFirst: withValues.length || 1,
      about:
        "With each process's supply chain, as far as this site has it. Its page says which suppliers were guessed, and what was assumed.",
    },
    {
      title: "Calculated impacts",
      rows: impactRows(processes, known.methods),
      about:
        "Of each process's own inputs and outputs: no supply chain is added, and no share is taken out for co-products.",
    },
  ];
  // Where no process has a supplier, its life cycle result is only its own share of its own impact.
  if (!processes.some((process) => process.lifeCycle?.processes > 1)) impacts.reverse();
  return [
    {
      title: `Declared results, module ${module}`,
      rows: module ? resultRows(processes, module, indicators) : [],
      about: "As the EPDs declare them. Scenarios exclude each other, so each has its own figure.",
    },
    ...impacts,
    {
      title: "Stated results",
      rows: resultRows(processes, "", indicators),
      about: "As the data sets state them.",
    },
    ofFlows(
      "Inputs",
      flows.filter((row) => row.direction === "Inputs"),
    ),
    ofFlows(
      "Outputs",
      flows.filter((row) => row.direction === "Outputs"),
    ),
    ofFlows(
      "Other entries",
      flows.filter((row) => !["Inputs", "Outputs"].includes(row.direction)),
    ),
  ].filter((part) => part.rows.length);
}

// Chooses the row to chart by default, from the first part in which two processes have bars:
// climate change, which most people look for, or else the row with the most bars.
function firstRow(parts) {
  const rows =
    [2, 1]
      .flatMap((least) => parts.map((part) => part.rows.filter((row) => row.reach >= least)))
      .find((candidates) => candidates.length) ?? [];
  rows.sort((first, second) => second.reach - first.reach);
  return rows.find((row) => /climate|warming|gwp|carbon dioxide/i.test(row.name)) ?? rows[0];
}

function draw() {
  processes.forEach((process, place) => (process.letter = String.fromCharCode(65 + place)));
  status.textContent =
    ["Nothing is picked yet.", "Pick at least one more to compare it with."][processes.length] ??
    `${processes.length} side by side. To share this comparison, copy the address of the page.`;
  if (!processes.length) return main.replaceChildren();
  const bases = basesOf(processes, known.otherUnits),
    basis = chosenBasis(bases, choices.per);
  const meanings = new Map(known.modules),
    modules = modulesOf(processes, [...meanings.keys()]);
  const module = [choices.module, "A1-A3", modules[0]].find((candidate) =>
    modules.includes(candidate),
  );
  const parts = partsFor(module);
  const rows = parts.flatMap((part) => part.rows.map((row) => scale(row, processes, basis)));
  const shown = rows.find((row) => row.reach && row.key === choices.show) ?? firstRow(parts);
  const drawable = ({ title, rows }) =>
    rows.some((row) => row.reach) &&
    makeElement(
      "optgroup",
      { label: title },
      rows
        .filter((row) => row.reach)
        .map(
          (row) => new Option([row.name, row.scope, row.note].filter(Boolean).join(" · "), row.key),
        ),
    );
  main.replaceChildren(
    makeElement(
      "div",
      {},
      overview(),
      [...versionNotices(), ...warningsOf(processes, basis, bases, known.methods)].map((text) =>
        makeElement("p", { className: "notice" }, text),
      ),
      makeElement(
        "div",
        { className: "filters" },
        chooser(
          "per",
          "Per",
          basis.key,
          bases.map((option) => new Option(option.label, option.key)),
        ),
        module &&
          chooser(
            "module",
            "Module",
            module,
            modules.map(
              (name) => new Option([name, meanings.get(name)].filter(Boolean).join(": "), name),
            ),
          ),
        shown && chooser("show", "Chart", shown.key, parts.map(drawable)),
      ),
      shown &&
        chart(
          shown,
          parts.find((part) => part.rows.includes(shown)),
          basis,
        ),
      parts.map((part) => section(part, basis)),
    ),
  );
}

function redraw() {
  history.replaceState(
    null,
    "",
    picks.address(
      processes.map((process) => process.address),
      choices,
    ),
  );
  draw();
}

function choose(name, value) {
  choices[name] = value;
  if (picks.areJust(processes.map((process) => process.pick))) picks.keepChoices(choices);
  redraw();
  document.getElementById(name).focus();
}

function remove(process) {
  processes = processes.filter((other) => other !== process);
  picks.forget(process.pick);
  redraw();
}

// Where the version that is shown is not the one that was asked for, or not the newest.
function versionNotices() {
  return processes
    .flatMap(({ letter, version, collection, replaces, newerVersion }) => [
      replaces &&
        `${letter} is version ${version || "unversioned"} in ${collection}. The address names ${replaces}, which this site no longer has.`,
      newerVersion && `${letter} is version ${version}. There is a newer one: ${newerVersion}.`,
    ])
    .filter(Boolean);
}

async function start() {
  const wanted = distinct(asked.getAll("p").filter(Boolean));
  status.textContent = "Loading…";
  known = await loadKnown();
  const loaded = await Promise.allSettled(
    wanted.slice(0, picks.MOST).map((address) => loadProcess(address, known)),
  );
  const problems = loaded.map(
    ({ reason }, place) => reason && `${wanted[place]} is left out: ${reason.message}.`,
  );
  if (wanted.length > picks.MOST)
    problems.push(`Only the first ${picks.MOST} of ${wanted.length} are shown.`);
  failures.append(
    ...problems.filter(Boolean).map((text) => makeElement("p", { className: "notice" }, text)),
  );
  const available = loaded.map(({ value }) => value).filter(Boolean);
  // Two addresses may lead to one page.
  processes = available.filter(
    (process, place) => available.findIndex(({ pick }) => pick === process.pick) === place,
  );
  draw();
}

// Looking at a comparison that someone sent leaves one's own picks alone. Adding to it does not.
document.getElementById("add").addEventListener("submit", () => {
  if (!processes.length) return;
  picks.keep(processes.map((process) => process.pick));
  picks.keepChoices(choices);
});
start();
