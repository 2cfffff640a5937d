// Search on a static site, with the same filters and sorting as index/search.py.
// ranking.js ranks the results, and site/search_files.py writes the files that this reads.
"use strict";

const { makeElement, picks } = lcigraph;
const PAGE = 25;
const FILTERS = ["kind", "collection", "location", "year"];
const [form, assumed, status, results, more] = [
  "search",
  "assumed",
  "status",
  "results",
  "more",
].map((id) => document.getElementById(id));
const asked = new URLSearchParams(location.search);
const filters = FILTERS.filter((name) => asked.get(name));
const COLUMNS = {
  name: (entry) => entry.name,
  reference: (entry) => entry.reference?.[0] ?? "",
  location: (entry) => entry.location,
  year: (entry) => entry.year,
};
const sort = asked.get("sort") ?? "",
  isBackwards = sort.startsWith("-");
const column = Object.keys(COLUMNS).find((name) => name === sort.slice(+isBackwards));

const loaded = new Map();

function load(name) {
  if (!loaded.has(name)) {
    loaded.set(
      name,
      fetch(`${picks.root}static/search/${name}.json`, { cache: "no-cache" }).then((response) => {
        if (!response.ok) throw new Error(response.statusText);
        return response.json();
      }),
    );
  }
  return loaded.get(name);
}

// Returns what a key of the index holds. The hash must equal `_hash` of site/search_files.py.
async function lookUp(key) {
  if (key.startsWith("@")) return load(key.slice(1));
  const hash = [...key].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)) % 1000003, 0);
  const shard = await load(`keys-${hash % site.shards}`);
  return Object.hasOwn(shard, key) ? shard[key] : null;
}

// Loads what the rows of these entries show, 500 at a time: a browser refuses thousands of requests
// at once.
async function described(entries) {
  const shown = [];
  for (let start = 0; start < entries.length; start += 500) {
    shown.push(
      ...(await Promise.all(
        entries
          .slice(start, start + 500)
          .map(
            async (entry) =>
              (await load(`block-${Math.floor(entry / site.block)}`))[entry % site.block],
          ),
      )),
    );
  }
  return shown;
}

// The names of the chosen filters that an entry does not pass.
const failedFilters = (entry) => filters.filter((name) => entry[name] !== asked.get(name));
const order = (first, second) => (first > second) - (first < second);

function byColumn(entryA, entryB) {
  const [first, second] = [entryA, entryB].map((entry) =>
    COLUMNS[column](entry).replace(/[A-Z]+/g, (letters) => letters.toLowerCase()),
  );
  return !first - !second || order(first, second) * (isBackwards ? -1 : 1);
}

function addressWith(name, value) {
  const changed = new URLSearchParams(asked);
  if (value) changed.set(name, value);
  else changed.delete(name);
  return `?${changed}`;
}

// Lists the values of each filter with their counts. Each of `counted` has the values of the
// filters for one record.
function showFilters(counted, labels) {
  for (const name of FILTERS) {
    const chosen = asked.get(name),
      counts = new Map(chosen ? [[chosen, 0]] : []);
    for (const record of counted) {
      if (record[name] && failedFilters(record).every((other) => other === name))
        counts.set(record[name], (counts.get(record[name]) ?? 0) + 1);
    }
    const values = [...counts.keys()].sort(
      (first, second) =>
        (second === chosen) - (first === chosen) ||
        (name === "year"
          ? order(second, first)
          : counts.get(second) - counts.get(first) || order(first, second)),
    );
    const section = document.getElementById(`by-${name}`);
    section.hidden =
      !values.length ||
      (name === "collection" && !chosen && Object.keys(labels[name]).length === 1);
    section.querySelector("ul").replaceChildren(
      ...values.map((value) => {
        const title = Object.hasOwn(labels[name], value) ? labels[name][value] : value;
        const size = counts.get(value).toLocaleString("en");
        const link = {
          href: addressWith(name, value !== chosen && value),
          title,
          ariaCurrent: value === chosen ? "true" : null,
        };
        return makeElement(
          "li",
          {},
          makeElement(
            "a",
            link,
            makeElement("span", {}, title),
            " ",
            makeElement("span", {}, size),
          ),
        );
      }),
    );
  }
}

// Draws a row of results, as the macro `record_table` of lists.html does.
function row(entry) {
  const cell = (className, ...content) => makeElement("td", { className }, content);
  const absent = () => entry.reference && makeElement("span", { className: "quiet" }, "not stated");
  const box =
    entry.kind === "process" &&
    makeElement("input", {
      type: "checkbox",
      ariaLabel: `Compare ${entry.name}`,
      title: "Pick to compare",
    });
  if (box) box.dataset.pick = entry.page.replace(/index\.html$/, "");
  const [flow, amount] = entry.reference ?? [];
  return makeElement(
    "tr",
    {},
    cell("pick", box),
    cell(
      "name",
      makeElement("a", { href: picks.root + entry.page }, entry.name),
      entry.also.map(([text, lang]) => [
        " ",
        makeElement("span", { className: "quiet", lang }, text),
      ]),
      entry.hint && makeElement("small", { className: "hint" }, entry.hint),
      makeElement("small", {}, entry.summary),
      makeElement("small", {}, entry.quality),
    ),
    cell("reference", flow || amount ? [flow, makeElement("small", {}, amount)] : absent()),
    cell("location", entry.location || absent()),
    cell("year", entry.year || absent()),
  );
}

const rows = results.querySelector("tbody");
let site, matches, inOrder;

async function search() {
  site = await load("site");
  const { entries, notes } = await rank(asked.get("q") ?? "", lookUp, site.rules);
  const groupOf = (entry) => site.groups[site.groupOf[entry]];
  matches = entries.filter((entry) => !failedFilters(groupOf(entry)).length);
  if (column) inOrder = (await described(matches)).sort(byColumn);
  showFilters(entries.map(groupOf), site.labels);
  assumed.textContent = notes.join(" ");
  assumed.hidden = !notes.length;
}

async function showMore() {
  const start = rows.children.length;
  more.hidden = true;
  status.textContent = "Searching…";
  try {
    if (!matches) await search();
    rows.append(
      ...(
        inOrder?.slice(start, start + PAGE) ?? (await described(matches.slice(start, start + PAGE)))
      ).map(row),
    );
  } catch {
    status.textContent =
      location.protocol === "file:"
        ? "Search needs a web server. In the site's folder, try: python -m http.server"
        : "The search files could not be loaded. Try again.";
    return;
  }
  if (start) setTimeout(() => rows.children[start]?.querySelector("a").focus());
  results.hidden = !matches.length;
  more.hidden = rows.children.length === matches.length;
  picks.show();
  status.textContent = matches.length
    ? `${matches.length.toLocaleString("en")} ${matches.length === 1 ? "result" : "results"}`
    : "Nothing was found. Try fewer words, part of a word, or no filter.";
}

form.elements.q.value = asked.get("q") ?? "";
for (const name of [...filters, ...(column ? ["sort"] : [])])
  form.append(makeElement("input", { type: "hidden", name, value: asked.get(name) }));
for (const link of results.querySelectorAll("[data-sort]")) {
  const name = link.dataset.sort;
  link.href = addressWith("sort", sort === name ? `-${name}` : name);
  if (name === column) link.parentElement.ariaSort = isBackwards ? "descending" : "ascending";
}
more.addEventListener("click", showMore);
showMore();
