// Keeps what a visitor types, for as long as the browser's tab lives. Each entry of the tab's
// history has a draft of its own, so a reload and Back bring the right one. The address cannot do
// this job: browsers limit how often a page may change it.
"use strict";

const drafts = (() => {
  const OF_THIS_ENTRY = history.state?.draft ?? `draft ${Math.random()}`,
    LATEST = `latest query ${location.pathname}`;
  const remembered = new Map(); // for a browser that stores nothing

  function read(key) {
    try {
      return remembered.get(key) ?? JSON.parse(sessionStorage.getItem(key));
    } catch {
      return null;
    }
  }

  function write(key, value) {
    remembered.set(key, value);
    try {
      sessionStorage.setItem(key, JSON.stringify(value));
    } catch {}
  }

  return {
    // `values` are the form's. `query` is the visitor's own, or null while the form is in use.
    keep(draft) {
      if (!history.state) history.replaceState({ draft: OF_THIS_ENTRY }, "");
      write(OF_THIS_ENTRY, draft);
      if (draft.query?.trim()) write(LATEST, draft.query);
    },
    ofThisEntry: () => read(OF_THIS_ENTRY),
    latestQuery: () => read(LATEST),
  };
})();
