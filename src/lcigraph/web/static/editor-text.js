// Gives the query's text area syntax colours, and completion of our terms. The colours are a copy
// of the text that lies under the text area, so typing, undoing and screen readers work as usual.
"use strict";

const { makeElement } = lcigraph;
const vocabulary = JSON.parse(document.getElementById("vocabulary").textContent);

const sheet = (() => {
  const MOST_OFFERS = 50;
  const TOKEN = new RegExp(
    [
      /(?<comment>#.*)/,
      /(?<string>"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?)/,
      /(?<iri><[^<>"{}|^`\s]*>)/,
      /(?<variable>[?$][\p{L}\p{N}_]+)/u,
      /(?<term>(?:\p{L}[\p{L}\p{N}_-]*)?:[\p{L}\p{N}_-]*)/u,
      /(?<figure>\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)/,
      /(?<keyword>@?[A-Za-z]\w*)/,
    ]
      .map((part) => part.source)
      .join("|"),
    "gu",
  );
  const area = document.querySelector("textarea");
  const [colours, offers] = ["colours", "offers"].map((id) => document.getElementById(id));
  let word,
    chosen = 0; // the word before the caret, and the offer that Enter would take

  const kindOf = (token) => Object.keys(token.groups).find((kind) => token.groups[kind]);

  function paint() {
    const pieces = document.createDocumentFragment();
    let end = 0;
    for (const token of area.value.matchAll(TOKEN)) {
      pieces.append(
        area.value.slice(end, token.index),
        makeElement("span", { className: kindOf(token) }, token[0]),
      );
      end = token.index + token[0].length;
    }
    colours.replaceChildren(pieces, `${area.value.slice(end)}\n`);
  }

  function wordAtCaret() {
    const caret = area.selectionEnd,
      tokens = [...area.value.matchAll(TOKEN)];
    const place = tokens.findIndex(
      (candidate) => candidate.index < caret && caret <= candidate.index + candidate[0].length,
    );
    if (place < 0) return { kind: "keyword", typed: "", start: caret, end: caret, span: colours };
    const token = tokens[place],
      start = token.index;
    const typed = area.value.slice(start, caret);
    return {
      kind: kindOf(token),
      typed,
      start,
      end: start + token[0].length,
      span: colours.children[place],
    };
  }

  // Returns the completions of a prefix or a term. Those that start with the letters come first,
  // then those that hold them in their name or label.
  function termsFor(typed) {
    const [prefix, letters] = typed.toLowerCase().split(":");
    if (letters === undefined) {
      return Object.keys(vocabulary.prefixes)
        .filter((known) => known.startsWith(prefix))
        .map((known) => `${known}:`);
    }
    const start = `${prefix}:${letters}`;
    const rank = (name) =>
      (name.startsWith(typed) ? 0 : name.toLowerCase().startsWith(start) ? 1 : 2) +
      (name.includes("_") ? 3 : 0);
    return Object.keys(vocabulary.terms)
      .filter((name) => name.startsWith(`${prefix}:`))
      .filter((name) =>
        `${name.slice(prefix.length)} ${vocabulary.terms[name][0]}`.toLowerCase().includes(letters),
      )
      .sort((first, second) => rank(first) - rank(second) || first.localeCompare(second, "en"));
  }

  function offer(isAskedFor) {
    word = wordAtCaret();
    const isWanted = word.kind === "term" || (isAskedFor && word.kind === "keyword");
    const names = isWanted ? termsFor(word.typed).slice(0, MOST_OFFERS) : [];
    if (!names.length) return close();
    offers.replaceChildren(
      ...names.map((name, place) => {
        const [label, definition] = vocabulary.terms[name] ?? [
          vocabulary.prefixes[name.slice(0, -1)],
          "",
        ];
        const about = [makeElement("span", {}, label), makeElement("small", {}, definition)];
        return makeElement(
          "li",
          { id: `offer-${place}`, role: "option" },
          makeElement("code", {}, name),
          " ",
          ...about,
        );
      }),
    );
    offers.hidden = false;
    const frame = offers.offsetParent.getBoundingClientRect(),
      [box] = word.span.getClientRects();
    offers.style.top = `${word.span === colours ? 0 : box.bottom - frame.top + 4}px`;
    offers.style.left = `${Math.max(0, Math.min(box.left - frame.left, frame.width - offers.offsetWidth))}px`;
    choose(0);
  }

  function choose(place) {
    chosen = (place + offers.children.length) % offers.children.length;
    [...offers.children].forEach((item, number) => (item.ariaSelected = number === chosen));
    area.setAttribute("aria-activedescendant", `offer-${chosen}`);
    offers.children[chosen].scrollIntoView({ block: "nearest" });
  }

  function close() {
    offers.hidden = true;
    area.removeAttribute("aria-activedescendant");
  }

  function take(item) {
    const name = item.firstChild.textContent;
    area.setSelectionRange(word.start, word.end);
    document.execCommand("insertText", false, name); // old, but the only way that can be undone
    if (!name.endsWith(":")) close();
  }

  area.addEventListener("input", (event) => {
    paint();
    if (
      event.inputType === "insertText" ||
      (!offers.hidden && /^delete|Composition/.test(event.inputType))
    )
      offer(false);
    else close();
  });
  area.addEventListener("keydown", (event) => {
    const { key } = event,
      isCommand = event.ctrlKey || event.metaKey;
    if (key === " " && event.ctrlKey) offer(true);
    else if (offers.hidden || event.isComposing) return;
    else if (key === "ArrowDown" || key === "ArrowUp")
      choose(chosen + (key === "ArrowDown" ? 1 : -1));
    else if ((key === "Enter" || key === "Tab") && !isCommand && !event.shiftKey) {
      const item = offers.children[chosen];
      // A term that is typed out needs no completing, so the key does what it always does.
      if (item.firstChild.textContent === area.value.slice(word.start, word.end)) return close();
      take(item);
    } else return /^(Escape|Enter|Arrow|Home|End|Page)/.test(key) && close();
    event.preventDefault();
  });
  for (const name of ["blur", "click"]) area.addEventListener(name, close);
  offers.addEventListener("mousedown", (event) => event.preventDefault()); // the caret stays
  offers.addEventListener(
    "click",
    ({ target }) => target.closest("li") && take(target.closest("li")),
  );

  area.ariaAutoComplete = "list";
  area.setAttribute("aria-controls", offers.id);
  area.closest(".sheet").classList.add("coloured");
  paint();

  function write(text) {
    area.value = text;
    paint();
    close();
  }
  return { area, write };
})();
