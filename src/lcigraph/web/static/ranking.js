// The ranking of search/ranking.py, step for step, for a static site. That file explains each step.
"use strict";

// Returns the entries that a text finds, best first, and notes on what was assumed.
// `lookUp` gives a promise of what a key of the index holds, and `rules` are from search_files.py.
async function rank(text, lookUp, rules) {
  const { fits, limits } = rules;
  const spellings = rules.spellings.map(([pattern, replacement]) => [
    new RegExp(pattern, "g"),
    replacement,
  ]);
  const WORD =
    /[\u3040-\u30ff\u3400-\u9fff]|(?:(?![\u3040-\u30ff\u3400-\u9fff])[\p{L}\p{N}]|(?<=\d)[^\p{L}\p{N}_\s;](?=\d))+/gu;
  const fold = (typed) =>
    typed
      .normalize("NFKD")
      .replace(/[\u0300-\u036f]/g, "")
      .toLowerCase()
      .trim()
      .replace(/\s+/g, " ");
  const allWords = (typed) =>
    (fold(typed).match(WORD) ?? []).map((word) =>
      spellings.reduce((spelt, rule) => spelt.replace(...rule), word),
    );
  const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
  const note = (name, ...fillings) => rules.notes[name].replace(/\{\}/g, () => fillings.shift());
  const vocabulary = async () => (await lookUp("@words")).split(" ").filter(Boolean);
  const formsOf = async (word) => [word, ...(await lookUp(word))[2]];
  const countOf = async (word) => (await lookUp(word))[0].length;
  let notes = [];

  async function withoutEnding(typed) {
    const roots = rules.ending
      .filter((end) => typed.endsWith(end))
      .map((end) => typed.slice(0, -end.length));
    for (const root of roots.filter(({ length }) => length > 2)) {
      for (const word of [root, `${root}e`, `${root}i`, root.replace(/(.)\1$/, "$1")])
        if (await lookUp(word)) return word;
    }
    return "";
  }

  // Whether a letter is missing, added or wrong, or two have changed places.
  function isOneSlipAway(typed, word) {
    let at = 0;
    while (at < typed.length && typed[at] === word[at]) at++;
    const sameAfter = (inTyped, inWord) => typed.slice(at + inTyped) === word.slice(at + inWord);
    const isSwap = typed[at] === word[at + 1] && typed[at + 1] === word[at];
    return sameAfter(1, 1) || sameAfter(1, 0) || sameAfter(0, 1) || (isSwap && sameAfter(2, 2));
  }

  async function correctionsOf(typed, forms) {
    const count = sum(await Promise.all(forms.map(countOf)));
    if (typed.length < limits[forms.length ? "knownTypo" : "typo"] || count > limits.seldom)
      return [];
    const near = (await vocabulary()).filter(
      (word) => isOneSlipAway(typed, word) && !forms.includes(word),
    );
    const counted = await Promise.all(near.map(async (word) => [word, await countOf(word)]));
    return counted
      .filter(([, own]) => own >= count * limits.commoner)
      .sort((first, second) => second[1] - first[1])
      .map(([word]) => word);
  }

  async function meaningsOf(typed, isQuoted) {
    const known = (await lookUp(typed)) ? typed : await withoutEnding(typed);
    const forms = known ? await formsOf(known) : [],
      meanings = new Map(),
      isNumber = /\d/.test(typed);
    if (!known || (typed.length >= limits.piece && !isNumber && !isQuoted)) {
      for (const word of await vocabulary()) {
        if (word.startsWith(typed)) meanings.set(word, fits.start);
        else if (!isNumber && word.includes(typed)) meanings.set(word, fits.inside);
      }
    }
    const corrections = isNumber ? [] : await correctionsOf(typed, forms);
    if (corrections.length) notes.push(note("typo", typed, corrections.slice(0, 3).join('" or "')));
    for (const word of corrections)
      for (const form of await formsOf(word)) meanings.set(form, fits.typo);
    for (const form of forms) meanings.set(form, form === typed ? fits.same : fits.stem);
    return meanings;
  }

  async function slotsOf(typed, isQuoted) {
    const scores = new Map();
    await Promise.all(
      [...(await meaningsOf(typed, isQuoted))].map(async ([word, fit]) => {
        const [slots, weights] = await lookUp(word);
        slots.forEach((slot, at) => scores.set(slot, weights[at] * fit));
      }),
    );
    return scores;
  }

  function asPhrase(words, slots) {
    const starts = [...slots[0].keys()].filter((start) =>
      slots.every((own, at) => own.has(start + at)),
    );
    if (starts.length)
      return slots.map(
        (own, at) => new Map(starts.map((start) => [start + at, own.get(start + at)])),
      );
    notes.push(note("phrase", words.join(" ")));
    return slots;
  }

  async function byEntry(slots, before) {
    const byText = new Map(),
      scores = new Map(),
      holders = await lookUp("@holders");
    for (const [slot, score] of slots) {
      const number = Math.floor(slot / rules.slotsInAText);
      byText.set(
        number,
        Math.max(score * (before.has(slot - 1) ? limits.inOrder : 100), byText.get(number) ?? 0),
      );
    }
    for (const [number, score] of [...byText].sort((first, second) => second[1] - first[1])) {
      for (const entry of holders[number])
        scores.set(
          entry,
          scores.has(entry) ? scores.get(entry) + Math.floor(score / limits.further) : score,
        );
    }
    return scores;
  }

  async function readTerms() {
    const terms = [];
    let before = new Map();
    for (const [place, passage] of text.split(/["“”„]/).entries()) {
      const words = allWords(passage)
        .filter((word) => !rules.ignored.includes(word))
        .slice(0, limits.words - terms.length);
      const isQuoted = place % 2 === 1;
      let slots = [];
      for (const word of words) slots.push(await slotsOf(word, isQuoted));
      if (isQuoted && words.length) slots = asPhrase(words, slots);
      for (const [at, word] of words.entries()) {
        terms.push({
          scores: await byEntry(slots[at], before),
          isOptional: rules.optional.includes(word) && !isQuoted,
        });
        before = slots[at];
      }
    }
    return terms;
  }

  async function exactEntries() {
    const typed = fold(text),
      mayStart = typed.length >= limits.id && /\d/.test(typed);
    const [named, ids] = await Promise.all(
      [`=${allWords(typed).join(" ")}`, `#${[...typed].slice(0, 3).join("")}`].map(lookUp),
    );
    const withId = (ids ?? []).filter(([id]) => id === typed || (mayStart && id.startsWith(typed)));
    return new Set([...(named ?? []), ...withId.map(([, entry]) => entry)]);
  }

  const standings = await lookUp("@standings");
  if (!text.trim()) return { entries: [...standings.keys()], notes };
  const [terms, exact, last] = await Promise.all([
    readTerms(),
    exactEntries(),
    lookUp("@last").then((entries) => new Set(entries)),
  ]);
  const needed = (
    terms.every((term) => term.isOptional) ? terms : terms.filter((term) => !term.isOptional)
  ).map((term) => term.scores);
  const weakest = (entry) =>
    needed.length ? Math.min(...needed.map((own) => own.get(entry) ?? 0)) : 0;
  const scoreOf = (entry) =>
    (sum(terms.map((term) => term.scores.get(entry) ?? 0)) + weakest(entry)) * standings[entry];
  const complete = [...(needed[0]?.keys() ?? [])].filter((entry) =>
    needed.every((own) => own.has(entry)),
  );
  const scores = new Map([...complete, ...exact].map((entry) => [entry, scoreOf(entry)]));
  if (!scores.size) {
    const rarities = needed.map((own) => 32 - Math.clz32(standings.length / Math.max(1, own.size)));
    for (const entry of new Set(needed.flatMap((own) => [...own.keys()]))) {
      const own = rarities.filter((_, at) => needed[at].has(entry)),
        share = sum(own) / sum(rarities);
      const score = sum(rarities.map((rarity, at) => rarity * (needed[at].get(entry) ?? 0)));
      if (own.length >= needed.length / 2) scores.set(entry, score * standings[entry] * share);
    }
    notes = scores.size ? [...notes, note("partial")] : [];
  } else if (!complete.length) notes = [];
  const entries = [...scores.keys()].sort(
    (first, second) =>
      exact.has(second) - exact.has(first) ||
      last.has(first) - last.has(second) ||
      scores.get(second) - scores.get(first) ||
      first - second,
  );
  return { entries, notes };
}
