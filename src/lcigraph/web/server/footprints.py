"""Answer requests for a footprint with a visitor's changes: as a page, or as JSON.

A *footprint* is the impact of a process with its whole supply chain. `changes` are the URL
parameters that alter its amount, allocation, parameters or suppliers.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.request import check_choice
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views import gaps, links, tree
from lcigraph.calculating.views.view import View
from lcigraph.errors import InputError, LcigraphError
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.life_cycle.footprints import Footprint, Row
from lcigraph.web.life_cycle.what_if import request_for
from lcigraph.web.pages.footprint import what_if_page
from lcigraph.web.pages.page import Page
from lcigraph.web.site_data import Site

PAGE_ENDING, JSON_ENDING = ".footprint", ".footprint.json"


def as_page(page: Page, entry: IndexedRecord, changes: Mapping[str, str]) -> tuple[int, str]:
    """Return the HTTP status and HTML of the what-if page. An invalid change gives 400."""
    stated = Footprint.stated(page.site, page.site.base + entry.path)
    try:
        changed = stated.changed(request_for(stated, changes))
    except LcigraphError as error:
        return 400, what_if_page(page, entry, stated, changes, None, _cause(error))
    return 200, what_if_page(page, entry, stated, changes, changed)


def as_json(
    site: Site, entry: IndexedRecord, changes: Mapping[str, str], show: str = ""
) -> tuple[int, object]:
    """Return the status, and the tables of `calculate --show` that `show` lists, or else all."""
    stated, names = Footprint.stated(site, site.base + entry.path), show.replace(",", " ").split()
    try:
        for name in names:
            check_choice("show", name, list(_TABLES))
        request = request_for(stated, changes)
        # "gaps" and "links" list everything in a calculation. The cached one covers all of the
        # site's processes, so they need a new one for this process alone.
        is_alone = not names or "gaps" in names or "links" in names
        footprint = Footprint.asked(site, request) if is_alone else stated.changed(request)
    except LcigraphError as error:
        return 400, {"error": _cause(error)}
    return 200, {
        "process": footprint.demand.process.record,
        "changes": changes,
        **{name: _TABLES[name](footprint) for name in names or _TABLES},
        "notes": [str(caveat._replace(advice="")) for caveat in footprint.caveats if caveat.text],
    }


def _tree(footprint: Footprint) -> list[Row]:
    chain, impacts = footprint.calculation.chain, footprint.calculation.impacts
    return [] if footprint.refusal else _rows(tree.tree(chain, impacts, footprint.demand))


def _rows_of_view(view: Callable[[SupplyChain, Impacts], View], footprint: Footprint) -> list[Row]:
    return _rows(view(footprint.calculation.chain, footprint.calculation.impacts))


_TABLES: dict[str, Callable[[Footprint], list[Row]]] = {
    "results": lambda footprint: list(map(_for_json, footprint.results)),
    "tree": _tree,
    "gaps": partial(_rows_of_view, gaps.gaps),
    "links": partial(_rows_of_view, links.links),
}


def _rows(view: View) -> list[Row]:
    return [_for_json(dict(zip(view.columns, row, strict=True))) for row in view.rows]


def _for_json(row: Row) -> Row:
    """Replace empty texts, and numbers that JSON cannot write, by None."""

    def is_void(cell: Any) -> bool:
        return cell == "" or (isinstance(cell, float) and not math.isfinite(cell))

    return {column: None if is_void(cell) else cell for column, cell in row.items()}


def _cause(error: LcigraphError) -> str:
    """Return an error's message without file and line, which a choice in a URL does not have."""
    return error.cause if isinstance(error, InputError) else str(error)
