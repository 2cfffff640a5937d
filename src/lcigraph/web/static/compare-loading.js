// Loads the figures for a comparison from the pages of its processes. It allows for a site that has
// been published again since the address was shared, or since the browser last saw it.
"use strict";

// Fetches past the browser's cache, which static hosts let keep a page for minutes or days.
async function fetchAnew(url) {
  const response = await fetch(url, { headers: { Accept: "text/html" }, cache: "reload" }).catch(
    () => {
      throw new Error(
        location.protocol === "file:"
          ? "comparing needs a web server"
          : "its page could not be loaded",
      );
    },
  );
  if (response.status >= 500) throw new Error("its page could not be loaded");
  return response;
}

const pageAt = async (url) =>
  new DOMParser().parseFromString(await (await fetchAnew(url)).text(), "text/html");

// Returns the site's methods, modules and units (pages/compare.py). They are fetched again, since
// this page may be an old copy.
async function loadKnown() {
  const knownIn = (page) => JSON.parse(page.getElementById("comparison").dataset.known);
  return pageAt(location.pathname)
    .then(knownIn)
    .catch(() => knownIn(document));
}

// Returns the figures that a process's page carries, or null if the address is not such a page.
async function figuresAt(address) {
  const { root } = lcigraph.picks,
    url = new URL(address, root);
  if (!url.href.startsWith(root)) throw new Error("it is not on this site");
  const page = await pageAt(url),
    figures = page.getElementById("figures")?.dataset.figures;
  if (!figures) return null;
  const { pick } = page.querySelector(".tools [data-pick]").dataset;
  return {
    ...JSON.parse(figures),
    pick,
    href: root + pick,
    newerVersion: page.querySelector("[rel=latest-version]")?.textContent,
  };
}

const PROCESS_ADDRESS =
  /^(?:(?<collection>[^/]+)\/)?process\/(?<id>[^/]+)(?:\/(?<version>[^/]+))?\/?$/;
const stepsOf = (address) => address.replace(/index\.html$/, "").match(PROCESS_ADDRESS)?.groups;
let newestPages; // asked for once, and only if an address needs it

// Returns the page of a process's newest version, from the same collection if that still has it.
async function newestPage({ collection, id }, known) {
  newestPages ??= fetchAnew(lcigraph.picks.root + known.newestPages).then((response) =>
    response.ok ? response.json() : [],
  );
  const pages = (await newestPages).map(([pick, dataSet]) => ({ pick, dataSet, ...stepsOf(pick) }));
  // Some formats number their processes, so another collection may have another under the same id.
  const same =
    pages.find((page) => page.collection === collection && page.id === id) ??
    pages.find((page) => page.dataSet === id);
  return same?.pick;
}

// Loads the figures of a process. `asked` is its page or IRI, with or without a version. The
// result's `address` is what to share, and `replaces` names the version that was asked for and is
// gone.
async function loadProcess(asked, known) {
  const address = asked.startsWith(known.base) ? asked.slice(known.base.length) : asked;
  const steps = stepsOf(address),
    exact = await figuresAt(address);
  const page = !exact && steps && (await newestPage(steps, known));
  const figures = exact || (page && (await figuresAt(page)));
  if (!figures) {
    lcigraph.picks.forget(asked);
    throw new Error("this site has no such process");
  }
  const replaces =
    !exact &&
    steps.version &&
    `version ${decodeURIComponent(steps.version)} in ${decodeURIComponent(steps.collection)}`;
  if (replaces) lcigraph.picks.replace(asked, figures.pick);
  return { ...figures, replaces, address: replaces ? figures.pick : address };
}
