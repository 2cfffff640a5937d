"""The page on which static/compare.js sets processes side by side."""

import json

from lcigraph.match.units import measure_of
from lcigraph.model.codes import code_lists
from lcigraph.web import wording
from lcigraph.web.pages.page import Heading, Page
from lcigraph.web.site_data import Site

NEWEST_PAGES = "static/newest-processes.json"
_OTHER_UNITS = ("kWh", "t")  # in which people compare, beside the base units


def compare_page(page: Page) -> str:
    """Draw the frame of a comparison, with the methods, modules and units that its script needs."""
    with_factors = "EXISTS (SELECT 1 FROM factors WHERE record = id)"
    methods = page.site.index.entries(f"kind = 'method' AND age = 1 AND {with_factors} ORDER BY id")
    known = {
        "methods": [
            [method.path, method.name, method.unit, method.collection] for method in methods
        ],
        "indicators": [[code.value, code.label] for code in code_lists("core")["Indicator"].codes],
        "modules": list(wording.MODULES.items()),
        "otherUnits": {
            measure.base: [[unit, measure.size]]
            for unit in _OTHER_UNITS
            if (measure := measure_of(unit))
        },
        "base": page.site.base,
        "newestPages": NEWEST_PAGES,
    }
    return page.render("compare", Heading("Compare"), known=known)


def newest_pages(site: Site) -> bytes:
    """Return the JSON at `NEWEST_PAGES`: the page and id of each process's newest version.

    Each collection has its own newest. The comparison uses this for an address without a version,
    or with one that is gone. The version-free pages cannot do that, since a lean site may drop
    them.
    """
    page = Page(site, "")
    newest = site.index.entries("kind = 'process' AND is_newest AND is_present ORDER BY age, id")
    pairs = [[page.pick_address(entry.path), entry.data_set.rpartition("/")[2]] for entry in newest]
    return json.dumps(pairs, separators=(",", ":")).encode()
