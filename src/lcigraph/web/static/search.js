// Search on a static host, with the rules of search.py. search_files.py describes the files.
"use strict";

const { made, picks } = lcigraph;
const PAGE = 25, BLOCKS_AT_ONCE = 40, SHORTEST_ID = 8;
const FILTERS = ["kind", "collection", "location", "year"];
const [form, status, results, more] =
  ["search", "status", "results", "more"].map((id) => document.getElementById(id));
const asked = new URLSearchParams(location.search);
const filters = FILTERS.filter((name) => asked.get(name));
const COLUMNS = {
  name: (entry) => entry.name,
  reference: (entry) => entry.reference?.[0] ?? "",
  location: (entry) => entry.location,
  year: (entry) => entry.year,
};
const sort = asked.get("sort") ?? "", isBackwards = sort.startsWith("-");
const column = Object.keys(COLUMNS).find((name) => name === sort.slice(+isBackwards));

const fold = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase().split(/\s+/).filter(Boolean);
const CAS = /^0*([1-9]\d{1,6}-\d\d-\d)$/;
const words = fold(asked.get("q") ?? "").map((word) => word.replace(CAS, "$1"));
const phrase = words.join(" ");
const isCas = CAS.test(phrase);

async function load(name) {
  const response = await fetch(`${picks.root}static/search/${name}.json`, { cache: "no-cache" });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

function keysOf(word) {
  const letters = [...word];
  if (letters.length >= 3) return letters.slice(2).map((_, at) => letters.slice(at, at + 3).join(""));
  return letters.filter((letter) => letter.codePointAt(0) > 127);
}

// The numbers of the blocks that hold all of the keys.
async function blocksWith(keys, { blocks, shards }) {
  const lists = await Promise.all(keys.map(async (key) => {
    const hash = [...key].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)) % 1000003, 0);
    const shard = await load(`keys-${hash % shards}`);
    return Object.hasOwn(shard, key) ? shard[key] : [];
  }));
  return lists.reduce((all, numbers) => all.filter(Set.prototype.has, new Set(numbers)), [...Array(blocks).keys()]);
}

// The blocks that may hold results, and those that only the counts of the filters need.
async function candidates(sizes) {
  const [filtered, byWords, byId, byName] = await Promise.all([
    filters.map((name) => `${name} is ${asked.get(name)}`),
    isCas ? [`cas is ${phrase}`] : [...new Set(words.flatMap(keysOf))].slice(0, 12),
    [`id is ${[...phrase].slice(0, SHORTEST_ID).join("")}`],
    [`name is ${phrase}`],
  ].map((keys) => blocksWith(keys, sizes)));
  const all = [...new Set([...byName, ...byId, ...byWords])], passing = new Set(filtered);
  return [all.filter((number) => passing.has(number)), phrase ? all.filter((number) => !passing.has(number)) : []];
}

function hasWords(entry) {
  if (isCas) return entry.cas === phrase;
  const hasId = phrase.length < SHORTEST_ID ? entry.id === phrase : entry.id.startsWith(phrase);
  return hasId || words.every((word) => entry.names.includes(word) || entry.text.includes(word));
}

const failed = (entry) => filters.filter((name) => entry[name] !== asked.get(name));
const order = (one, other) => (one > other) - (one < other);

function byRank(one, other) {
  const tier = ({ names }) => [`\n${phrase}\n`, `\n${phrase}`, phrase, ""].findIndex((text) => names.includes(text));
  if (!phrase) return one.number - other.number;
  return tier(one) - tier(other) || (other.kind === "process") - (one.kind === "process") ||
    other.uses - one.uses || one.number - other.number;
}

function byColumn(one, other) {
  if (!column) return 0;
  const [first, second] = [one, other].map((entry) => COLUMNS[column](entry).replace(/[A-Z]+/g, (letters) => letters.toLowerCase()));
  return !first - !second || order(first, second) * (isBackwards ? -1 : 1);
}

function addressWith(name, value) {
  const changed = new URLSearchParams(asked);
  if (value) changed.set(name, value);
  else changed.delete(name);
  return `?${changed}`;
}

// Each of `counted` has the values of the filters, and stands for `count` records or for one.
function showFilters(counted, labels, isWhole) {
  for (const name of FILTERS) {
    const chosen = asked.get(name), counts = new Map(chosen ? [[chosen, 0]] : []);
    for (const one of counted) {
      if (one[name] && failed(one).every((other) => other === name)) counts.set(one[name], (counts.get(one[name]) ?? 0) + (one.count ?? 1));
    }
    const values = [...counts.keys()].sort((one, other) => (other === chosen) - (one === chosen) ||
      (name === "year" ? order(other, one) : counts.get(other) - counts.get(one) || order(one, other)));
    const section = document.getElementById(`by-${name}`);
    section.hidden = !values.length || (name === "collection" && !chosen && Object.keys(labels[name]).length === 1);
    section.querySelector("ul").replaceChildren(...values.map((value) => {
      const title = Object.hasOwn(labels[name], value) ? labels[name][value] : value;
      const size = counts.get(value).toLocaleString("en") + (isWhole ? "" : "+");
      const link = { href: addressWith(name, value !== chosen && value), title, ariaCurrent: value === chosen ? "true" : null };
      return made("li", {}, made("a", link, made("span", {}, title), " ", made("span", {}, size)));
    }));
  }
}

// As the macro `found` of lists.html.
function row(entry) {
  const cell = (className, ...content) => made("td", { className }, content);
  const absent = () => entry.reference && made("span", { className: "quiet" }, "not stated");
  const box = entry.kind === "process" && made("input", { type: "checkbox", ariaLabel: `Compare ${entry.name}`, title: "Pick to compare" });
  if (box) box.dataset.pick = entry.page.replace(/index\.html$/, "");
  const [flow, amount] = entry.reference ?? [];
  return made("tr", {},
    cell("pick", box),
    cell("name", made("a", { href: picks.root + entry.page }, entry.name),
      entry.also.map(([text, lang]) => [" ", made("span", { className: "quiet", lang }, text)]),
      entry.hint && made("small", { className: "hint" }, entry.hint), made("small", {}, entry.summary)),
    cell("reference", flow || amount ? [flow, made("small", {}, amount)] : absent()),
    cell("location", entry.location || absent()),
    cell("year", entry.year || absent()));
}

const rows = results.querySelector("tbody"), matching = [], waiting = [];
let sizes, blocks, otherBlocks;

async function loadSome(numbers, most) {
  const loaded = await Promise.all(numbers.slice(0, most).map((number) => load(`block-${number}`)));
  numbers.splice(0, most);
  const found = loaded.flat().filter(hasWords);
  matching.push(...found);
  waiting.push(...found.filter((entry) => !failed(entry).length));
}

async function showMore() {
  more.hidden = true;
  status.textContent = "Searching…";
  try {
    sizes ??= await load("sizes");
    if (!blocks) [blocks, otherBlocks] = await candidates(sizes);
    // Sorting needs every result. Without words, the counts are known and the order is that of the blocks.
    while (blocks.length && (column || waiting.length <= PAGE)) await loadSome(blocks, phrase || column ? BLOCKS_AT_ONCE : 2);
    if (!blocks.length) await loadSome(otherBlocks, BLOCKS_AT_ONCE);
  } catch {
    status.textContent = location.protocol === "file:"
      ? "Search needs a web server. In the site's folder, try: python -m http.server"
      : "The search files could not be loaded. Try again.";
    return;
  }
  const lines = waiting.sort((one, other) => byColumn(one, other) || byRank(one, other)).splice(0, PAGE).map(row);
  if (rows.children.length) setTimeout(() => lines[0]?.querySelector("a").focus());
  rows.append(...lines);
  const counted = phrase ? matching : sizes.coverage.map((values) => Object.fromEntries([...FILTERS, "count"].map((name, at) => [name, values[at]])));
  const count = counted.reduce((sum, one) => sum + (failed(one).length ? 0 : one.count ?? 1), 0);
  showFilters(counted, sizes.labels, !(phrase && blocks.length + otherBlocks.length));
  results.hidden = !count;
  more.hidden = !waiting.length;
  picks.show();
  status.textContent = count
    ? `${phrase && blocks.length ? "At least " : ""}${count.toLocaleString("en")} ${count === 1 ? "result" : "results"}`
    : "Nothing was found. Try fewer words, part of a word, or no filter.";
}

form.elements.q.value = asked.get("q") ?? "";
for (const name of [...filters, ...(column ? ["sort"] : [])]) form.append(made("input", { type: "hidden", name, value: asked.get(name) }));
for (const link of results.querySelectorAll("[data-sort]")) {
  const name = link.dataset.sort;
  link.href = addressWith("sort", sort === name ? `-${name}` : name);
  if (name === column) link.parentElement.ariaSort = isBackwards ? "descending" : "ascending";
}
more.addEventListener("click", showMore);
showMore();
