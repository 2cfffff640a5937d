// Search on a static host, with the rules of search.py. search_files.py describes the files.
// Data becomes text nodes, never markup.
"use strict";

const PAGE = 25, BLOCKS_AT_ONCE = 12, SHORTEST_ID = 8;
const FILTERS = ["kind", "collection", "location", "year"];
const [form, status, results, more] =
  ["search", "status", "results", "more"].map((id) => document.getElementById(id));
const asked = new URLSearchParams(location.search);
const filters = FILTERS.filter((name) => asked.get(name));

const fold = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase().split(/\s+/).filter(Boolean);
const CAS = /^0*([1-9]\d{1,6}-\d\d-\d)$/;
const words = fold(asked.get("q") ?? "").map((word) => word.replace(CAS, "$1"));
const phrase = words.join(" ");
const isCas = CAS.test(phrase);

async function load(name) {
  const response = await fetch(`${form.dataset.root}static/search/${name}.json`, { cache: "no-cache" });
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

async function candidates() {
  const sizes = await load("sizes");
  const [filtered, byWords, byId, byName] = await Promise.all([
    filters.map((name) => `${name} is ${asked.get(name)}`),
    isCas ? [`cas is ${phrase}`] : [...new Set(words.flatMap(keysOf))].slice(0, 12),
    [`id is ${[...phrase].slice(0, SHORTEST_ID).join("")}`],
    [`name is ${phrase}`],
  ].map((keys) => blocksWith(keys, sizes)));
  return [...new Set([...byName, ...byId, ...byWords])].filter(Set.prototype.has, new Set(filtered));
}

function matches(entry) {
  if (!filters.every((name) => entry[name] === asked.get(name))) return false;
  if (isCas) return entry.cas === phrase;
  const hasId = phrase.length < SHORTEST_ID ? entry.id === phrase : entry.id.startsWith(phrase);
  return hasId || words.every((word) => entry.names.includes(word) || entry.text.includes(word));
}

function byRank(one, other) {
  const tier = ({ names }) => [`\n${phrase}\n`, `\n${phrase}`, phrase, ""].findIndex((text) => names.includes(text));
  if (!phrase) return one.number - other.number;
  return tier(one) - tier(other) || (other.kind === "process") - (one.kind === "process") ||
    other.uses - one.uses || one.number - other.number;
}

function line(entry) {
  const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const item = made("li");
  item.append(made("a", { href: form.dataset.root + entry.page, textContent: entry.name }));
  for (const [textContent, lang] of entry.also) item.append(" ", made("span", { className: "quiet", textContent, lang }));
  item.append(made("small", { textContent: entry.summary }));
  return item;
}

let blocks, waiting = [];

async function showMore() {
  more.hidden = true;
  status.textContent = "Searching…";
  try {
    blocks ??= await candidates();
    while (blocks.length && waiting.length <= PAGE) {
      const loaded = await Promise.all(blocks.slice(0, BLOCKS_AT_ONCE).map((number) => load(`block-${number}`)));
      blocks.splice(0, BLOCKS_AT_ONCE);
      waiting.push(...loaded.flat().filter(matches));
    }
  } catch {
    status.textContent = location.protocol === "file:"
      ? "Search needs a web server. In the site's folder, try: python -m http.server"
      : "The search files could not be loaded. Try again.";
    return;
  }
  const lines = waiting.sort(byRank).splice(0, PAGE).map(line);
  if (results.children.length) setTimeout(() => lines[0]?.firstChild.focus());
  results.append(...lines);
  const count = results.children.length + waiting.length;
  status.textContent = count
    ? `${blocks.length ? "At least " : ""}${count.toLocaleString("en")} ${count === 1 ? "result" : "results"}`
    : "Nothing was found. Try fewer words, part of a word, or no filter.";
  more.hidden = !waiting.length;
}

for (const name of ["q", ...filters]) if (form.elements[name]) form.elements[name].value = asked.get(name) ?? "";
more.addEventListener("click", showMore);
showMore();
