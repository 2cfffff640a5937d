// The processes that a person has picked to compare, which the browser keeps from page to page.
// Every page loads this first, so its one global name also has what other scripts share.
"use strict";

const lcigraph = (() => {
  // Data becomes text nodes, never markup.
  function made(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children.flat(Infinity).filter(Boolean));
    return element;
  }

  function save(blob, name) {
    const href = URL.createObjectURL(blob);
    made("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000); // the browser reads it after the click
  }

  // Without what a person does not type alike: case, accents and spacing.
  const fold = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase().replace(/\s+/g, " ").trim();

  // `until` is a day, or only a year.
  function expiryTag(until) {
    const isPast = /^\d{4}/.test(until) && until < new Date().toISOString().slice(0, until.length);
    return isPast && made("span", { className: "tag warning" }, "expired");
  }

  const MOST = 12, { dataset } = document.currentScript;
  const root = new URL(dataset.root, location).href, key = `picks ${root}`, choicesKey = `choices ${root}`;
  const tray = made("aside", { className: "tray", ariaLabel: "Picked to compare", ariaLive: "polite" });
  let chosen = [], choices = {}; // those of the comparison: its unit, module and chart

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

  const forget = (pick) => keep(chosen.filter((one) => one !== pick));
  const replace = (old, pick) => keep([...new Set(chosen.map((one) => (one === old ? pick : one)))]);
  const areJust = (list) => list.length === chosen.length && list.every((pick) => chosen.includes(pick));

  function address(list, choices) {
    const query = new URLSearchParams([...list.map((one) => ["p", one]), ...Object.entries(choices)]);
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
      made("span", {}, `${chosen.length} picked`, chosen.length >= MOST && ", which is the most"),
      made("button", { onclick: () => keep([]) }, "Clear"),
      made("a", { className: "button main", href: address(chosen, choices) }, "Compare"),
    );
  }

  document.addEventListener("change", ({ target: { checked, dataset: { pick } } }) => {
    if (pick && checked) keep([...new Set([...chosen, pick])]);
    else if (pick) forget(pick);
  });
  for (const event of ["pageshow", "storage"]) addEventListener(event, recall);
  document.body.append(tray);
  recall();
  for (const fact of document.querySelectorAll("[data-until]")) fact.append(" ", expiryTag(fact.dataset.until) || "");
  return { made, fold, save, expiryTag, picks: { MOST, root, address, keep, keepChoices, forget, replace, areJust, show } };
})();
