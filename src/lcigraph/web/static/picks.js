// Keeps the processes that a visitor has picked to compare, from page to page.
// Every page loads this first, so its global `lcigraph` also has the helpers of the other scripts.
"use strict";

const lcigraph = (() => {
  // Creates an element. Falsy children are skipped, and texts become text nodes, never markup.
  function makeElement(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children.flat(Infinity).filter(Boolean));
    return element;
  }

  function save(blob, name) {
    const href = URL.createObjectURL(blob);
    makeElement("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000); // the browser reads it after the click
  }

  // Evens out case, accents and spacing, so that texts can be compared.
  const fold = (text) =>
    text
      .normalize("NFKD")
      .replace(/[\u0300-\u036f]/g, "")
      .toLowerCase()
      .replace(/\s+/g, " ")
      .trim();

  // Returns an "expired" tag if `until`, a day or only a year, is past. Otherwise false.
  function expiryTag(until) {
    const isPast = /^\d{4}/.test(until) && until < new Date().toISOString().slice(0, until.length);
    return isPast && makeElement("span", { className: "tag warning" }, "expired");
  }

  const MOST = 12,
    { dataset } = document.currentScript;
  const root = new URL(dataset.root, location).href,
    key = `picks ${root}`,
    choicesKey = `choices ${root}`;
  const tray = makeElement("aside", {
    className: "tray",
    ariaLabel: "Picked to compare",
    ariaLive: "polite",
  });
  let chosen = [],
    choices = {}; // those of the comparison: its unit, module and chart

  function recall() {
    try {
      chosen = JSON.parse(localStorage.getItem(key) ?? "[]").map(String);
      choices = JSON.parse(localStorage.getItem(choicesKey) ?? "{}");
    } catch {
      // Where the browser keeps nothing, picks last as long as the page.
    }
    show();
  }

  function keep(list) {
    chosen = list;
    if (!list.length) choices = {};
    try {
      localStorage.setItem(key, JSON.stringify(list));
      localStorage.setItem(choicesKey, JSON.stringify(choices));
    } catch {}
    show();
  }

  function keepChoices(latest) {
    choices = { ...latest };
    keep(chosen);
  }

  const forget = (pick) => keep(chosen.filter((other) => other !== pick));
  const replace = (old, pick) =>
    keep([...new Set(chosen.map((other) => (other === old ? pick : other)))]);
  const areJust = (list) =>
    list.length === chosen.length && list.every((pick) => chosen.includes(pick));

  function address(list, choices) {
    const query = new URLSearchParams([
      ...list.map((pick) => ["p", pick]),
      ...Object.entries(choices),
    ]);
    return `${dataset.compare}?${String(query).replaceAll("%2F", "/")}`.replace(/\?$/, "");
  }

  function show() {
    for (const box of document.querySelectorAll("[data-pick]")) {
      box.checked = chosen.includes(box.dataset.pick);
      box.disabled = !box.checked && chosen.length >= MOST;
    }
    document.getElementById("to-compare").href = address(chosen, choices);
    tray.hidden = !chosen.length || !document.querySelector("[data-pick], #search");
    tray.replaceChildren(
      makeElement(
        "span",
        {},
        `${chosen.length} picked`,
        chosen.length >= MOST && ", which is the most",
      ),
      makeElement("button", { onclick: () => keep([]) }, "Clear"),
      makeElement("a", { className: "button main", href: address(chosen, choices) }, "Compare"),
    );
  }

  document.addEventListener(
    "change",
    ({
      target: {
        checked,
        dataset: { pick },
      },
    }) => {
      if (pick && checked) keep([...new Set([...chosen, pick])]);
      else if (pick) forget(pick);
    },
  );
  for (const event of ["pageshow", "storage"]) addEventListener(event, recall);
  document.body.append(tray);
  recall();
  for (const fact of document.querySelectorAll("[data-until]"))
    fact.append(" ", expiryTag(fact.dataset.until) || "");
  return {
    makeElement,
    fold,
    save,
    expiryTag,
    picks: { MOST, root, address, keep, keepChoices, forget, replace, areJust, show },
  };
})();
