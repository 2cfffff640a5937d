// Unpacks the findings that page.py has put into the report, and lists and filters them.
// The address says what is shown: nothing for all data sets, cause=3 for those of a cause, and
// set=7 for the findings of one. Search and page are in it too, so that Back restores them.
(async () => {
  const PAGE = 50, CAUSE = 0, LINE = 1, FILE = 2, ID = 3, VERSION = 4, NAME = 5, FIELD = 6, MESSAGE = 7, FIX = 8, LINES = 9;
  const FIXES = { safe: "fix repairs it", unsafe: "fix --unsafe repairs it" };
  const $ = selector => document.querySelector(selector);
  const coded = atob($("#packed").textContent), bytes = new Uint8Array(coded.length);
  for (let i = 0; i < coded.length; i++) bytes[i] = coded.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const findings = (await new Response(stream).json()).slice(1), texts = [], byKey = new Map();
  for (const row of findings) {
    for (let i = FILE; i < row.length; i++) {
      if (typeof row[i] === "string") texts.push(row[i]); else row[i] = texts[row[i]];
    }
    const key = [row[FILE], row[ID], row[VERSION]].join("\n");
    if (!byKey.has(key)) byKey.set(key, []);
    byKey.get(key).push(row);
  }
  const dataSets = [...byKey.values()], causes = [...document.querySelectorAll(".cause")];
  const form = $("form"), { words, severity, rule, shown, back, next } = form.elements;
  const address = () => new URLSearchParams(location.hash.slice(1));
  const number = n => n.toLocaleString("en");
  const nameOf = row => row[NAME] || row[ID] || row[FILE];
  const placeOf = row => row[FILE] + (row[LINE] ? `:${row[LINE]}` : "");

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }
  function dataSetItem({ index, rows }, cause) {
    const [row] = rows, href = `#set=${index + 1}` + (cause ? `&cause=${cause}` : "");
    return element("li", {}, element("a", { href }, nameOf(row)),
      element("span", { className: "faint" }, ` · ${number(rows.length)} finding${rows.length > 1 ? "s" : ""}`),
      element("small", {}, row[MESSAGE]), element("code", { className: "faint" }, placeOf(row)));
  }
  function excerpt(row) {
    const lines = row.slice(LINES), first = Math.max(1, row[LINE] - $("#packed").dataset.around);
    const indent = Math.min(...lines.filter(Boolean).map(line => line.search(/\S/)));
    return element("pre", {}, ...lines.map((line, i) => {
      const made = element(first + i === row[LINE] ? "mark" : "span", {}, line.slice(indent));
      made.dataset.line = first + i;
      return made;
    }));
  }
  function findingItem(row) {
    const cause = causes[row[CAUSE]], { severity, rule } = cause.dataset;
    const facts = [row[LINE] && `line ${row[LINE]}`, rule, FIXES[row[FIX]]].filter(Boolean);
    return element("li", {}, element("span", { className: severity }, severity), " ", element("b", {}, row[FIELD]),
      element("div", {}, row[MESSAGE]), row.length > LINES ? excerpt(row) : "",
      element("small", { className: "faint" }, facts.join(" · "), " · ",
        element("a", { href: `#cause=${row[CAUSE] + 1}` }, ...cause.firstElementChild.cloneNode(true).childNodes)));
  }
  function show() {
    const asked = address(), cause = causes[asked.get("cause") - 1], dataSet = dataSets[asked.get("set") - 1];
    for (const control of [words, severity, rule]) {
      const value = asked.get(control.name) ?? "";
      if (control.value !== value) control.value = value;
    }
    const wanted = words.value.trim().toLowerCase();
    const allowed = causes.map(section => (dataSet || !cause || section === cause)
      && [severity, rule].every(({ name, value }) => !value || section.dataset[name] === value));
    const fits = row => allowed[row[CAUSE]]
      && (!wanted || [NAME, FILE, ID, FIELD, MESSAGE].some(column => row[column].toLowerCase().includes(wanted)));
    const isOther = row => causes[row[CAUSE]] !== cause;
    const items = dataSet
      ? dataSet.filter(fits).sort((a, b) => isOther(a) - isOther(b))
      : dataSets.map((rows, index) => ({ index, rows: rows.filter(fits) }))
        .filter(({ rows }) => rows.length).sort((a, b) => b.rows.length - a.rows.length);
    const start = Math.max(0, Math.min(parseInt(asked.get("from")) || 0, items.length - 1));
    const page = items.slice(start, start + PAGE);
    $("ol").replaceChildren(...page.map(item => dataSet ? findingItem(item) : dataSetItem(item, asked.get("cause"))));

    const noun = (dataSet ? "finding" : "data set") + (items.length > 1 ? "s" : "");
    shown.value = page.length ? `${number(start + 1)}–${number(start + page.length)} of ${number(items.length)} ${noun}` : "Nothing fits";
    back.disabled = start === 0;
    next.disabled = start + PAGE >= items.length;
    back.onclick = () => turnTo(start - PAGE);
    next.onclick = () => turnTo(start + PAGE);
    $("#overview").hidden = Boolean(cause || dataSet);
    $("#up").hidden = !(cause || dataSet);
    severity.parentNode.hidden = rule.parentNode.hidden = Boolean(cause && !dataSet);
    for (const section of causes) section.hidden = Boolean(dataSet) || section !== cause;
    $("#data-set").hidden = !dataSet;
    $("#no-lines").hidden = !(dataSet && page.some(row => row[LINE] && row.length === LINES));
    if (dataSet) {
      const [row] = dataSet;
      $("#data-set h2").textContent = nameOf(row);
      $("#data-set code").textContent = row[FILE] + (row[FILE].includes(row[ID]) ? "" : ` · id ${row[ID]}`);
    }
  }
  function change(name, value) {
    const asked = address();
    asked.delete("from");
    if (value) asked.set(name, value); else asked.delete(name);
    history.replaceState(null, "", `#${asked}`);
    show();
  }
  function turnTo(start) {
    change("from", Math.max(0, start));
    scrollTo(0, Math.min(scrollY, $("ol").offsetTop - form.offsetHeight));
  }
  form.oninput = ({ target }) => change(target.name, target.value);
  form.onsubmit = () => false;
  onhashchange = () => { show(); scrollTo(0, 0); };
  form.hidden = $("#data-sets").hidden = false;
  show();
})();
