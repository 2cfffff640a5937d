"""Life cycle results for pages: a process's footprint, a model's page, and the what-if form.

`web/life_cycle/` calculates them. This module arranges them for footprint.html and what_if.html.

A *footprint* is the impact of a process with its whole supply chain. Its *hot-spot tree* shows
which suppliers contribute most. A *model* is a product system or life cycle model. The *keeper* is
the person who runs the site, and whose choices of supplier its store keeps.
"""

import math
import unicodedata
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lcigraph.calculating.caveats import Caveat
from lcigraph.calculating.chain import linking
from lcigraph.calculating.chain.allocation import ALLOCATIONS
from lcigraph.calculating.chain.links_file import BY_USER
from lcigraph.calculating.views import tree
from lcigraph.errors import LcigraphError
from lcigraph.web import wording
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.life_cycle import what_if
from lcigraph.web.life_cycle.footprints import Footprint, Row, activities_of
from lcigraph.web.pages.page import Heading, Page, PageLink
from lcigraph.web.pages.record import heading, record_context, source_of
from lcigraph.web.site_data import Site

_HOW_CHOSEN = {
    linking.STATED: "as the data states",
    linking.BY_MODEL: "as the model states",
    linking.ONLY_ONE: "guessed: the only one that offers it",
    linking.BY_PLACE: "guessed: the only one at the nearest place",
}


class HotSpotBar(NamedTuple):
    """One line of the hot-spot tree. It lies under the line that it is a part of."""

    level: int  # its depth in the tree, from 0
    name: str
    path: str  # of the process's page; empty for the line of the rest, or of own emissions
    remark: str
    value: float
    share: float  # of the whole result, where 1 is all
    start: float  # start and width of its bar, in per cent of the drawing's width
    width: float


class MethodFootprint(NamedTuple):
    """The life cycle result under one method, with its hot-spot tree."""

    method: str  # its path
    row: Row  # of the results table of `lcigraph calculate`, by column
    bars: list[HotSpotBar]


class LifeCycle(NamedTuple):
    """What footprint.html shows."""

    refusal: str  # why there are no values; empty if there are
    per: str = ""  # what the results are for, such as "1 kg Steel"
    processes: int = 0  # how many are in the chain
    results: tuple[MethodFootprint, ...] = ()  # that of climate change first
    without_score: tuple[MethodFootprint, ...] = ()  # the methods whose result is zero or missing
    caveats: tuple[Caveat, ...] = ()


class Supplier(NamedTuple):
    """The supplier of one input. Without a process, `how` says why the input is cut off."""

    process: PageLink | None
    how: str  # how it was chosen, such as "as the data states"
    is_waste: bool  # the supplier treats a waste of the process


def has_methods(site: Site) -> bool:
    """Tell whether the site has an LCIA method with factors."""
    return bool(site.index.value("SELECT 1 FROM factors"))


def life_cycle(site: Site, footprint: Footprint) -> LifeCycle:
    """Arrange a footprint for its page, with climate change first."""
    methods = footprint.calculation.impacts.methods
    results = [
        MethodFootprint(
            site.path_of(method.record), row, _bars(site, footprint, position, row["value"])
        )
        for position, (method, row) in enumerate(zip(methods, footprint.results, strict=True))
    ]
    scored = [result for result in results if result.row["value"] or result.row["direct"]]
    climate = [result for result in scored if _is_of_climate(result.row)][:1]
    demand = footprint.demand
    amount = "" if demand.amount is None else str(demand.amount)
    return LifeCycle(
        footprint.refusal,
        wording.per(amount, demand.unit, demand.function.name),
        len(footprint.activities),
        tuple(climate + [result for result in scored if result not in climate]),
        () if footprint.refusal else tuple(result for result in results if result not in scored),
        tuple(caveat for caveat in footprint.caveats if caveat.text),
    )


def _is_of_climate(row: Row) -> bool:
    words = unicodedata.normalize("NFKC", f"{row['method']} {row['unit']}").casefold()
    return any(word in words for word in ("climate", "global warming", "gwp", "co2"))


def _bars(site: Site, footprint: Footprint, method: int, value: float | None) -> list[HotSpotBar]:
    """Lay out the hot-spot tree of the method at that position.

    The parts of a line follow one another from its start, and a credit runs backwards.
    """
    if not (value and math.isfinite(value) and footprint.activities[1:]):
        return []
    rows = list(tree.with_own_parts(footprint.hot_spots(method)))
    starts, next_start = [], {0: 0.0}
    for row in rows:
        level = row["level"]
        starts.append(start := next_start[level])
        next_start |= {level: start + row["share"], level + 1: start}
    ends = [start + row["share"] for start, row in zip(starts, rows, strict=True)]
    left, right = min(*starts, *ends), max(*starts, *ends)
    scale = 100 / (right - left)
    bars = []
    for row, start, end in zip(rows, starts, ends, strict=True):
        path = "" if row["kind"] == tree.OWN else site.path_of(row["record"])
        label = row["level"], row["name"], path, _remark(row)
        extent = (min(start, end) - left) * scale, abs(end - start) * scale
        bars.append(HotSpotBar(*label, row["value"], row["share"], *extent))
    return bars


def _remark(row: Row) -> str:
    """Say how much of a supplier's product a line of the tree is for, and where it is made."""
    if row["kind"] in (tree.OWN, tree.REST) or not row["level"]:
        return ""
    amount = f"{wording.rounded(row['amount'], 3)} {row['amount_unit']}"
    loop = "again, in a loop" if row["kind"] == tree.LOOP else ""
    return ", ".join(filter(None, (amount, row["location"], loop)))


def suppliers(site: Site, footprint: Footprint) -> dict[str, Supplier]:
    """Return the supplier of each input or waste of a process, by the exchange's fragment."""
    return dict(_suppliers(site, footprint))


def _suppliers(site: Site, footprint: Footprint) -> Iterator[tuple[str, Supplier]]:
    for part, link in footprint.links.items():
        person = "the keeper" if link.choice and link.choice.is_kept else "you"
        is_waste = bool(link.supplier and link.supplier.outflow < 0)
        if link.supplier:
            process = link.supplier.activity.process
            name = ", ".join(filter(None, (process.name, process.location)))
            how = _HOW_CHOSEN.get(link.chosen_by, f"chosen by {person}")
            yield part, Supplier(PageLink(name, site.path_of(process.record)), how, is_waste)
        elif footprint.calculation.is_held_back(link):
            yield part, Supplier(None, "its supplier is held back", is_waste)
        elif link.exchange.amount != 0:
            why = f"{person} chose no supplier" if link.chosen_by == BY_USER else link.reason
            yield part, Supplier(None, why, is_waste)


def model_page(page: Page, entry: IndexedRecord) -> str:
    """Draw the page of a product system or life cycle model, with its results."""
    site, results = page.site, None
    record = site.record(entry)
    if record.iri in activities_of(site) and has_methods(site) and not page.is_continued:
        try:
            results = life_cycle(site, Footprint.stated(site, record.iri))
        except LcigraphError as error:
            results = LifeCycle(str(error))
    context = record_context(page, entry, source_of(page, entry, record))
    return page.render("model", heading(entry, record), **context, life_cycle=results)


def what_if_page(
    page: Page,
    entry: IndexedRecord,
    stated: Footprint,
    changes: Mapping[str, str],
    changed: Footprint | None,
    error: str = "",
) -> str:
    """Draw the form that changes a footprint's amount, parameters or suppliers, and the results.

    Where the changes cannot be made, the page has the form and the error, and no results.
    """
    site, process_heading = page.site, heading(entry)
    parameters = what_if.parameter_fields(stated)
    return page.render(
        "what_if",
        Heading(
            f"What if: {entry.name}", [*process_heading.trail, PageLink(entry.name, entry.path)]
        ),
        entry=entry,
        changes=changes,
        error=error,
        life_cycle=changed and life_cycle(site, changed),
        stated=stated,
        allocations=ALLOCATIONS,
        own_parameters=[field for field in parameters if field.is_own],
        other_parameters=[field for field in parameters if not field.is_own],
        supplier_fields=list(what_if.supplier_fields(stated)),
        suppliers=suppliers(site, changed or stated),
    )
