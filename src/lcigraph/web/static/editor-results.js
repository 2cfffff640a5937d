// Draws the answer to a query: its notes, and a table that can be sorted.
// Results become text nodes, never markup.
"use strict";

// Draws a note. Its lines after the first are a list, such as why exchanges were left out.
function resultNote({ isWarning, phrases }) {
  const [lastWords, ...items] = phrases.at(-1)[0].split("\n");
  const sentence = phrases
    .slice(0, -1)
    .map(([text, href]) => (href ? makeElement("a", { href }, text) : text));
  return makeElement(
    "div",
    { className: isWarning ? "notice" : "quiet" },
    makeElement("p", {}, sentence, lastWords),
    items.length &&
      makeElement(
        "ul",
        {},
        items.map((item) => makeElement("li", {}, item.trim().replace("  ", " because "))),
      ),
  );
}

// Returns the table for SPARQL JSON results, and a summary that counts its rows.
function resultTable({ head, results }, { base, root, search }, order, onSort) {
  const MOST_ROWS = 1000,
    LONG = 30;
  const NUMBER = /XMLSchema#(double|float|decimal|\w*[iI]nteger|int|long|short)$/;
  const KINDS = new Map([
    ["process_id", "process"],
    ["flow_id", "flow"],
    ["method_id", "method"],
  ]);
  const collator = new Intl.Collator("en", { numeric: true });
  const rows = results.bindings,
    body = makeElement("tbody", {});

  const isNumber = (term) => NUMBER.test(term.datatype) && Number.isFinite(Number(term.value));
  const textOf = (term) => (term.type === "triple" ? JSON.stringify(term.value) : term.value);
  const link = (href, text) => makeElement("a", { href }, text);

  function shownIri(iri) {
    const [prefix, namespace] =
      Object.entries(vocabulary.prefixes).find(([, start]) => iri.startsWith(start)) ?? [];
    const name = prefix && iri.slice(namespace.length),
      text = name ? `${prefix}:${name}` : iri;
    if (text in vocabulary.terms) return link(vocabulary.pages[namespace] + name, text);
    if (iri.startsWith(base))
      return link(root + iri.slice(base.length), iri.slice(base.length) || iri);
    return /^https?:\/\//i.test(iri) ? link(iri, text) : text;
  }

  // Two databases may use one id, so without the IRI beside it an id leads to a search.
  function addressOf(row, column) {
    const kind = KINDS.get(column),
      iri = row[kind]?.value;
    if (iri?.startsWith(base)) return root + iri.slice(base.length);
    return `${search}?${new URLSearchParams({ q: row[column].value, kind })}`;
  }

  function cell(row, column) {
    const drawn = row[column] ? filledCell(row, column) : makeElement("td", {});
    // On a phone each cell has its heading beside it.
    drawn.dataset.column = column.replaceAll("_", " ");
    return drawn;
  }

  function filledCell(row, column) {
    const term = row[column];
    const text = textOf(term);
    if (term.type === "uri") return makeElement("td", { className: "address" }, shownIri(text));
    if (KINDS.has(column))
      return makeElement(
        "td",
        { className: "id", title: text },
        link(addressOf(row, column), text),
      );
    if (isNumber(term))
      return makeElement("td", { className: "amount", title: text }, shownNumber(term));
    return makeElement("td", { className: text.length > LONG ? "long" : "" }, text);
  }

  // The engine writes a small number with all its zeros, and a product with its rounding error.
  function shownNumber({ datatype, value }) {
    return /(double|float)$/.test(datatype) ? String(Number(Number(value).toPrecision(12))) : value;
  }

  // Numbers come before texts, and empty cells last in both directions.
  function compare({ [order.column]: first }, { [order.column]: second }) {
    if (!first || !second) return !first - !second;
    const difference =
      isNumber(first) && isNumber(second)
        ? first.value - second.value
        : isNumber(second) - isNumber(first) || collator.compare(textOf(first), textOf(second));
    return order.isDown ? -difference : difference;
  }

  const headers = head.vars.map((column) => {
    const breakable = column
      .split(/(?<=_)/)
      .map((word, place) => [place && makeElement("wbr"), word]);
    const button = makeElement("button", { type: "button" }, breakable);
    button.addEventListener("click", () => {
      order = { column, isDown: order.column === column && !order.isDown };
      fill();
      onSort(order);
    });
    const first = rows.find((row) => row[column])?.[column];
    return makeElement(
      "th",
      { scope: "col", className: first && isNumber(first) ? "amount" : "" },
      button,
    );
  });

  function fill() {
    const direction = order.isDown ? "descending" : "ascending";
    headers.forEach(
      (header, place) => (header.ariaSort = head.vars[place] === order.column ? direction : null),
    );
    const shown = (head.vars.includes(order.column) ? [...rows].sort(compare) : rows).slice(
      0,
      MOST_ROWS,
    );
    body.replaceChildren(
      ...shown.map((row) => makeElement("tr", {}, ...head.vars.map((column) => cell(row, column)))),
    );
  }

  fill();
  const count = `${rows.length.toLocaleString("en")} ${rows.length === 1 ? "row" : "rows"}.`;
  const rest = ` The first ${MOST_ROWS.toLocaleString("en")} are shown: CSV and JSON have them all.`;
  return {
    table: makeElement(
      "table",
      {},
      makeElement("thead", {}, makeElement("tr", {}, ...headers)),
      body,
    ),
    summary: rows.length > MOST_ROWS ? count + rest : count,
  };
}
