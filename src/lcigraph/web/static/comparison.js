// Works out the rows of a comparison from the figures of its processes (pages/figures.py).
// compare.js draws them. A row has a cell for each process, and a cell an entry for each scenario.
// An entry has a `value`, or else `words` that say why it has none. Nothing missing becomes 0.
"use strict";

const OWN = "own",
  MASS = "mass";
const listed = (texts) => new Intl.ListFormat("en-GB").format(texts);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const distinct = (values) => [...new Set(values)];

const massOf = (process) => (process.baseUnit === "kg" && process.baseAmount) || process.mass;

// Returns the bases that amounts can be put per, such as 1 kg, the best first. A basis's `size`
// tells how many of it a process's reference is. `otherUnits` has, for a base unit, the units that
// people also compare in, each with its size.
function basesOf(processes, otherUnits) {
  const enough = Math.min(2, processes.length);
  const measuredIn = (unit) =>
    processes.filter((process) => process.baseUnit === unit && process.baseAmount).length;
  const units = distinct(processes.map((process) => process.baseUnit).filter(Boolean))
    .filter((unit) => measuredIn(unit) >= enough)
    .sort((first, second) => measuredIn(second) - measuredIn(first));
  const basesIn = (base) =>
    [[base, 1], ...(otherUnits[base] ?? [])].map(([unit, inBaseUnits]) => ({
      key: unit,
      label: `1 ${unit}`,
      isMass: base === "kg",
      size: (process) =>
        (base === "kg" ? massOf(process) : process.baseUnit === base && process.baseAmount) /
        inBaseUnits,
    }));
  // Products that are measured in other units are compared by mass only when that is asked for.
  const massHelps = !units.includes("kg") && processes.filter(massOf).length >= enough;
  const byMass = basesIn("kg").map((basis) => ({
    ...basis,
    isByStatedMass: true,
    key: basis.key === "kg" ? MASS : basis.key,
    label: `${basis.label}, by the stated mass`,
  }));
  return [
    ...units.flatMap(basesIn),
    { key: OWN, label: "each one's own reference", size: () => null },
    ...(massHelps ? byMass : []),
  ];
}

// Returns the basis with this key, or else the best. A choice of kg holds while processes come and
// go, whether they are measured in kg or put per kg by their stated mass.
function chosenBasis(bases, key) {
  const keys = ["kg", MASS].includes(key) ? ["kg", MASS] : [key];
  return bases.find((basis) => keys.includes(basis.key)) ?? bases[0];
}

// Says why a process cannot be put on this basis.
function whyApart(process, basis) {
  const why = process.noBase || `it is measured in ${process.baseUnit}`;
  return basis.isMass ? `${why}, and its mass is not stated` : why;
}

const methodNote = (name, collection, methods) =>
  methods.filter((other) => other[1] === name).length > 1 && collection;
const hasOnlyDeclaredResults = (process) => process.declaration && !process.flows.length;

// Returns what a life cycle result lacks or overstates, each as a short label and its meaning.
function chainGaps({ cutOff, unallocated, heldBack }, leftOut) {
  return [
    cutOff && [
      `${cutOff.toLocaleString("en")} cut off`,
      "Inputs or wastes in the chain have no supplier, so their burdens are missing.",
    ],
    leftOut && [
      `${leftOut.toLocaleString("en")} left out`,
      "Emissions or resources in the chain may count, but could not be given a factor.",
    ],
    unallocated && [
      `${unallocated.toLocaleString("en")} unallocated`,
      "Products in the chain bear the burdens of their co-products too.",
    ],
    heldBack && ["supplier held back", "The chain lacks a supplier whose data is not published."],
  ].filter(Boolean);
}

function lifeCycleEntry(process, path) {
  const chain = process.lifeCycle;
  if (hasOnlyDeclaredResults(process)) return { words: "not calculated for an EPD" };
  if (!chain || chain.refusal) return { words: "not calculated", note: chain?.refusal };
  const { value = null, leftOut } = chain.results[path] ?? {};
  const about = {
    chainGaps: chainGaps(chain, leftOut),
    note:
      chain.processes === 1
        ? "no suppliers"
        : `chain of ${chain.processes.toLocaleString("en")} processes`,
  };
  if (value === null) return { ...about, words: "not calculated" };
  // A zero that may come only from what is missing is no result.
  const isUnknown = value === 0 && (leftOut || chain.cutOff || chain.heldBack);
  return isUnknown ? { ...about, words: "not known" } : { ...about, value };
}

// Returns a row for each method that gives a life cycle result, then for those that left something
// out. If all chains are refused, the first method stays to say why.
function lifeCycleRows(processes, methods) {
  const chains = processes
    .filter((process) => process.lifeCycle && !hasOnlyDeclaredResults(process))
    .map((process) => process.lifeCycle);
  const having = (name) =>
    methods.filter(([path]) => chains.some((chain) => chain.results[path]?.[name]));
  const shown = distinct([...having("value"), ...having("leftOut")]);
  if (!shown.length && chains.some((chain) => chain.refusal)) shown.push(...methods.slice(0, 1));
  return shown.map(([path, name, unit, collection]) => ({
    key: `life-cycle/${path}`,
    name,
    unit,
    scope: "life cycle",
    note: methodNote(name, collection, methods),
    cells: processes.map((process) => [lifeCycleEntry(process, path)]),
  }));
}

// Returns a row for each method that bears on the processes' own inputs and outputs.
function impactRows(processes, methods) {
  const having = (test) =>
    methods.filter(([path]) => processes.some((process) => test(process.impacts[path])));
  return distinct([
    ...having((impact) => typeof impact?.value === "number"),
    ...having(Boolean),
  ]).map(([path, name, unit, collection]) => ({
    key: path,
    name,
    unit,
    note: methodNote(name, collection, methods),
    cells: processes.map((process) => {
      const { value, leftOut = [], matched, fossil, assumed = [] } = process.impacts[path] ?? {};
      if (value === undefined && hasOnlyDeclaredResults(process))
        return [{ words: "not calculated for an EPD" }];
      const nothing = process.hasEmissions ? "no flow has a factor" : "no emissions of its own";
      const words = value === null ? "not calculated" : leftOut.length ? "not known" : nothing;
      const matches =
        matched && `${counted(matched, "flow")} matched${fossil ? ", carbon taken as fossil" : ""}`;
      const note = [matches, ...assumed].filter(Boolean).join("; ");
      return [{ value, words, leftOut, note }];
    }),
  }));
}

// Returns the modules that the EPDs declare, in the order of a life cycle.
function modulesOf(processes, known) {
  const amounts = processes.flatMap((process) =>
    process.results.flatMap((result) => result.amounts),
  );
  const declared = new Set(
    amounts.filter(([module, , value]) => module && value !== null).map(([module]) => module),
  );
  return distinct([...known.filter((module) => declared.has(module)), ...[...declared].sort()]);
}

// Returns a row for each indicator that is declared for this module. Without a module, the rows are
// the results that data sets state for their whole reference.
function resultRows(processes, module, indicators) {
  const amountsOf = (result) =>
    result.amounts.filter(([declaredFor, , value]) => declaredFor === module && value !== null);
  const results = processes
    .flatMap((process) => process.results)
    .filter((result) => amountsOf(result).length);
  const keys = distinct(results.map((result) => result.key));
  return distinct([...[...indicators.keys()].filter((key) => keys.includes(key)), ...keys]).map(
    (key) => {
      const alike = results.filter((result) => result.key === key),
        { name, standard, unit } = alike[0];
      const unitsDiffer = distinct(alike.map((result) => result.measure)).length > 1;
      const amendment = amendmentOf(standard);
      return {
        key: module ? key : `stated ${key}`,
        name: indicators.get(standard) ?? name,
        note: standard,
        unit: unitsDiffer ? "" : unit,
        doubt: unitsDiffer && "check the units",
        cells: processes.map((process) => {
          const entries = process.results
            .filter((result) => result.key === key)
            .flatMap((result) =>
              amountsOf(result).map(([, scenario, value, isSum]) => ({
                value,
                scenario,
                unit: unitsDiffer && (result.unit || "no unit"),
                note: isSum && "sum of its parts",
              })),
            );
          const own = amendmentsOf(process);
          const isOther = amendment && own.length && !own.includes(amendment);
          return entries.length
            ? entries
            : [
                {
                  words: isOther
                    ? `follows EN 15804${listed(own)}`
                    : module
                      ? "not declared"
                      : "not stated",
                },
              ];
        }),
      };
    },
  );
}

const amendmentOf = (indicator) => indicator.match(/\((\+A\d)\)$/)?.[1];
const amendmentsOf = (process) =>
  distinct(process.results.map((result) => amendmentOf(result.standard)).filter(Boolean)).sort();

// Returns a row for each flow. Those that most of the processes have come first.
function flowRows(processes) {
  const rows = new Map();
  processes.forEach((process, place) => {
    for (const [direction, medium, name, substance, amount, unit] of process.flows) {
      const key = [direction, medium, substance || name.toLowerCase(), unit].join("|");
      if (!rows.has(key))
        rows.set(key, {
          key,
          direction,
          name,
          note: medium,
          unit,
          doubt: !unit && "unit not stated",
          byProcess: processes.map(() => []),
        });
      rows.get(key).byProcess[place].push({ name, amount });
    }
  });
  for (const row of rows.values()) {
    row.shared = row.byProcess.filter((flows) => flows.length).length;
    row.cells = row.byProcess.map((flows) => {
      if (!flows.length) return [{ words: "not listed" }];
      const stated = flows.filter(({ amount }) => amount !== null),
        names = distinct(flows.map(({ name }) => name));
      const gaps = flows.filter(({ amount }) => amount === null).map(({ name }) => name);
      if (!stated.length) return [{ words: "not stated" }];
      return [
        {
          value: stated.reduce((sum, { amount }) => sum + amount, 0),
          leftOut: gaps.length ? [["the amount is not stated", gaps.length, distinct(gaps)]] : [],
          note:
            names.some((name) => name.toLowerCase() !== row.name.toLowerCase()) &&
            `as ${names.join("; ")}`,
        },
      ];
    });
  }
  return [...rows.values()].sort(
    (first, second) =>
      second.shared - first.shared ||
      !first.unit - !second.unit ||
      first.name.localeCompare(second.name, "en"),
  );
}

// Puts the row's values on the basis. Only those that are on it, and in one unit, get a bar. The
// row's `reach` becomes the number of processes that have a bar.
function scale(row, processes, basis) {
  row.cells.forEach((entries, place) => {
    const size = basis.size(processes[place]);
    for (const entry of entries.filter(({ value }) => typeof value === "number")) {
      Object.assign(entry, { number: entry.value / (size || 1), isApart: !size });
      entry.hasBar = Boolean(size) && !row.doubt && Number.isFinite(entry.number);
    }
  });
  const numbers = row.cells
    .flat()
    .filter((entry) => entry.hasBar)
    .map((entry) => entry.number);
  const reach = row.cells.filter((entries) => entries.some((entry) => entry.hasBar)).length;
  return Object.assign(row, {
    least: Math.min(0, ...numbers),
    most: Math.max(0, ...numbers),
    reach,
  });
}

// Returns the warnings that a reader needs before trusting the figures.
function warningsOf(processes, basis, bases, methods) {
  const letters = (group) => listed(group.map((process) => process.letter));
  const apart = processes.filter((process) => !basis.size(process)),
    warnings = [];
  if (basis.key !== OWN) {
    warnings.push(
      ...apart.map(
        (process) =>
          `${process.letter} cannot be given per ${basis.label}: ${whyApart(process, basis)}. Its figures are per its own reference, and have no bars.`,
      ),
    );
    const weighed = processes.filter(
      (process) =>
        basis.isMass && !basis.isByStatedMass && process.mass && process.baseUnit !== "kg",
    );
    if (weighed.length)
      warnings.push(
        `For ${letters(weighed)}, figures are put per ${basis.label} by the stated mass.`,
      );
  } else if (bases[0].key !== OWN) {
    warnings.push("Each is per its own reference, so no bars are drawn.");
  } else {
    const causes = processes
      .map((process) => `${process.letter}: ${whyApart(process, basis)}.`)
      .join(" ");
    const way = bases.some((other) => other.key === MASS)
      ? " Where their mass is stated, you can choose to compare per kg."
      : "";
    warnings.push(
      `These cannot be put per the same unit. ${causes} Each is shown per its own reference, without a chart.${way}`,
    );
  }
  const amendments = distinct(processes.flatMap(amendmentsOf)).sort();
  if (amendments.length > 1) {
    const who = amendments.map(
      (amendment) =>
        `EN 15804${amendment} (${letters(processes.filter((process) => amendmentsOf(process).includes(amendment)))})`,
    );
    warnings.push(
      `The standards differ: ${listed(who)}. Their impacts come from different methods, so they are kept in separate rows.`,
    );
  }
  const declarations = processes.filter((process) => process.declaration);
  if (declarations.length && declarations.length < processes.length) {
    warnings.push(
      `An EPD (${letters(declarations)}) declares results with its supply chain. Those of other processes are calculated with this site's methods, and are kept in separate tables.`,
    );
  }
  const others = processes.filter((process) => !process.declaration),
    whole = others.filter((process) => process.hasSupplyChain);
  if (whole.length && whole.length < others.length) {
    warnings.push(
      `The supply chain is included in ${letters(whole)}, but is not stated to be in ${letters(others.filter((process) => !process.hasSupplyChain))}. Their own impacts and flows may cover different things.`,
    );
  }
  if (
    others.length &&
    !impactRows(others, methods).length &&
    !lifeCycleRows(others, methods).length
  ) {
    const why = !methods.length
      ? "this site has no LCIA method"
      : others.some((process) => process.hasEmissions)
        ? "no method on this site has a factor for these flows"
        : "they have no emissions or resources of their own, and nothing in their supply chains counts";
    warnings.push(`No impact is calculated for ${letters(others)}: ${why}.`);
  }
  return warnings;
}
