// Filters and orders a long list. Its other pages are fetched when they are first needed, so a
// static site needs no further files for this. The choices are kept in the address.
"use strict";

const { makeElement, fold, picks } = lcigraph;
const ROWS_AT_ONCE = 100,
  PAGES_AT_ONCE = 6,
  FEWEST_TO_FILTER = 6;
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
const formatted = (number) => number.toLocaleString("en");

async function rowsOfPage({ list, first, later }, number) {
  const response = await fetch(number === 1 ? first : later.replace(/0(\.html)?$/, `${number}$1`), {
    cache: "no-cache",
    headers: { Accept: "text/html" },
  });
  if (!response.ok) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  return [...page.querySelector(`[data-list="${list}"]`).tBodies[0].rows];
}

// Returns an element's text with a space between its nodes, which the markup may not have.
function textOf(element) {
  return element.nodeType === Node.TEXT_NODE
    ? element.data
    : [...element.childNodes].map(textOf).join(" ");
}

// Sorts rows by the column under `head`. Numbers compare only within one unit, so the commonest
// unit comes first. Empty cells come last.
function ordered(rows, head, sign) {
  const isNumeric = head.classList.contains("amount"),
    sizes = new Map();
  const keyed = rows.map((row) => {
    const cell = row.element.cells[head.cellIndex];
    const [, value, unit = ""] = isNumeric
      ? /^(\S*) ?(.*)/.exec(cell.dataset.order ?? "")
      : [, textOf(cell).trim()];
    sizes.set(unit, (sizes.get(unit) ?? 0) + 1);
    return { row, value, unit };
  });
  const compare = isNumeric ? (first, second) => first - second : collator.compare;
  keyed.sort(
    (first, second) =>
      !first.value - !second.value ||
      sizes.get(second.unit) - sizes.get(first.unit) ||
      collator.compare(first.unit, second.unit) ||
      sign * compare(first.value, second.value),
  );
  return keyed.map(({ row }) => row);
}

// Adds a filter box and sorting buttons to a table.
function enhance(table) {
  const { list } = table.dataset,
    total = Number(table.dataset.total),
    pages = Number(table.dataset.pages);
  const body = table.tBodies[0],
    ownRows = [...body.rows],
    heads = [...table.querySelectorAll("[data-by]")];
  const whole = table.closest(".scroll") ?? table,
    pager = pages > 1 && whole.nextElementSibling;
  const asked = new URLSearchParams(location.search);
  const filter = makeElement("input", {
    type: "search",
    value: asked.get(`${list}-filter`) ?? "",
    ariaLabel: "Filter this list",
    placeholder: "Filter this list",
  });
  const status = makeElement("span", { ariaLive: "polite" });
  const more = makeElement("button", { hidden: true, onclick: showMore }, "Show more");
  let order = asked.get(`${list}-order`) ?? "",
    allRows,
    waiting = [];

  async function load() {
    const elements = pages === 1 ? [...ownRows] : [];
    for (let start = 1; pages > 1 && start <= pages; start += PAGES_AT_ONCE) {
      status.textContent = `Loading… ${formatted(elements.length)} of ${formatted(total)} rows`;
      const numbers = Array.from(
        { length: Math.min(PAGES_AT_ONCE, pages - start + 1) },
        (_, step) => start + step,
      );
      for (const rows of await Promise.all(
        numbers.map((number) => rowsOfPage(table.dataset, number)),
      ))
        elements.push(...rows);
    }
    return elements.map((element) => ({ element, text: fold(textOf(element)) }));
  }

  function showMore() {
    body.append(
      ...waiting.splice(0, Math.max(ROWS_AT_ONCE, ownRows.length)).map(({ element }) => element),
    );
    more.hidden = !waiting.length;
    picks.show();
  }

  async function show() {
    let rows;
    try {
      if (order || filter.value) rows = await (allRows ??= load());
    } catch {
      allRows = undefined;
      status.textContent =
        location.protocol === "file:"
          ? "Filtering and ordering need a web server."
          : "The other pages of this list could not be loaded. Try again.";
      return;
    }
    const words = fold(filter.value).split(" ").filter(Boolean),
      isDescending = order.startsWith("-");
    const head = heads.find(({ dataset }) => dataset.by === order.replace(/^-/, ""));
    const isChosen = Boolean(rows && (head || words.length));
    waiting = isChosen ? rows.filter(({ text }) => words.every((word) => text.includes(word))) : [];
    if (head) waiting = ordered(waiting, head, isDescending ? -1 : 1);
    for (const other of heads)
      other.ariaSort = other !== head ? null : isDescending ? "descending" : "ascending";
    status.textContent = isChosen ? `${formatted(waiting.length)} of ${formatted(total)} rows` : "";
    if (pager) pager.hidden = isChosen;
    body.replaceChildren(...(isChosen ? [] : ownRows));
    showMore();
  }

  function choose() {
    const address = new URL(location);
    for (const [name, value] of [
      ["filter", filter.value],
      ["order", order],
    ]) {
      if (value) address.searchParams.set(`${list}-${name}`, value);
      else address.searchParams.delete(`${list}-${name}`);
    }
    history.replaceState(null, "", address);
    show();
  }

  for (const head of heads) {
    const { by } = head.dataset;
    // Of numbers, people look for the largest first.
    const [first, second] = head.classList.contains("amount") ? [`-${by}`, by] : [by, `-${by}`];
    const onclick = () => {
      order = order === first ? second : first;
      choose();
    };
    head.replaceChildren(makeElement("button", { onclick }, head.textContent));
  }
  filter.addEventListener("input", choose);
  table.createCaption().append(...(total < FEWEST_TO_FILTER ? [] : [filter]), status);
  whole.after(makeElement("p", {}, more));
  if (order || filter.value) show();
}

for (const table of document.querySelectorAll("[data-list]"))
  if (table.dataset.total > 1) enhance(table);
