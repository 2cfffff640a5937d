"""Making a record's listing: the row by which search finds it, with facts that help to choose.

A *record* is one version of one data set. Numbers such as 2.6.3 are *entries* (fields) of ISO/TS
14048 Annex A, which only a process has, in its *ISO layer*. The *CPM criteria* list the entries
that a well documented process fills. The *product stage* of an EPD is its modules A1-A3.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from statistics import fmean

from lcigraph.lift.enrich.core import ISO_ACCESS, access_of
from lcigraph.lift.record import Record
from lcigraph.match.declarations import PRODUCT_STAGE
from lcigraph.model.access import restriction
from lcigraph.model.annex import routes
from lcigraph.model.iris import key_of, segment_text
from lcigraph.model.table_text import rows_in
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, in_language
from lcigraph.rows.tables import Declared, Listing

_LONGEST_TEXT = 600  # the start of a description says what it is about
_EXCHANGE = "1.2."


def listing_rows(record: Record) -> Iterator[Listing | Declared]:
    """Yield a record's listing, and the results that it declares for the product stage."""
    core = record.core
    listing = Listing(
        record=record.iri,
        data_set=core.text("dcterms:isVersionOf"),
        kind=record.kind,
        collection=record.iris.collection,
        identifier=record.identifier,
        version=record.version,
        version_key=core.text("versionKey"),
        name=core.text("name"),
        labels=_lines(core.get("rdfs:label")),
        synonyms=_lines(core.get("skos:altLabel")),
        cas=key_of(core.text("cas")),
        formula=core.text("formula"),
        category=_category(record),
    )
    yield _with_documentation(listing, record, record.iso) if record.iso else listing
    for result in core.nodes("result"):
        yield from _declared(record, result)


def _lines(values: Iterable[Value]) -> str:
    return "\n".join(sorted({" ".join(value.text.split()) for value in values}))


def _category(record: Record) -> str:
    """Return the path of its first category, which the IRI spells after the kind and the system."""
    iri = min((value.text for value in record.core.get("category")), default="")
    classes = iri.removeprefix(record.iris.graph).split("/")[4:]
    return " / ".join(map(segment_text, classes))


def _with_documentation(listing: Listing, record: Record, iso: Node) -> Listing:
    """Fill the columns that only a record with an ISO layer has."""

    def entry(number: str) -> str:
        return _best_text(iso.get(_path(number)))[:_LONGEST_TEXT]

    core = record.core
    # 2.6 is the validation: its method, its procedure, its result, and who did it.
    is_reviewed = entry("2.6.3") or entry("2.6.4")
    review = entry("2.6.2") or entry("2.6.1") or ("Reviewed" if is_reviewed else "")
    year = core.number("year")
    return listing._replace(
        location=core.text("location"),
        year=None if year is None else int(year),
        reference_flow=core.text("referenceName"),
        exchanges=len(record.exchanges),
        review=review.partition("\n")[0],
        licence=(_best_text(iso.get(ISO_ACCESS)) or restriction(access_of(core))).split("\n")[0],
        documentation=documentation_score(iso, record.exchanges),
        area=entry("1.1.8.2"),
        description="\n".join(filter(None, map(entry, ("1.1.6.1", "1.1.6.2", "2.7")))),
    )


def _best_text(values: list[Value]) -> str:
    """Return the English text if there is one. Sorted first, since RDF keeps no order."""
    best = in_language(sorted(values, key=lambda value: value.text))
    return best.text.strip() if best else ""


@cache
def _path(number: str) -> str:
    """Return the path of keys to an entry of Annex A. For an exchange, it starts there."""
    route = routes()[number]
    return "/".join(field.key for field in (route[2:] if number.startswith(_EXCHANGE) else route))


@cache
def _cpm_sections() -> list[list[str]]:
    return [row["entries"].split() for row in rows_in("cpm.rules")]


def documentation_score(iso: Node, exchanges: list[Node]) -> float:
    """Score the CPM documentation criteria from 0 to 1, as `validate` does, but without SHACL."""
    scores = []
    for entries in _cpm_sections():
        nodes = exchanges if entries[0].startswith(_EXCHANGE) else [iso]
        paths = list(map(_path, entries))
        filled = sum(bool(node.get(path)) for node in nodes for path in paths)
        scores.append(filled / (len(nodes) * len(paths)) if nodes else 0)
    return fmean(scores)


def _declared(record: Record, result: Node) -> Iterator[Declared]:
    if "byModule" not in result.parts:
        return
    modules = (node for node in result.nodes("byModule") if node.text("module") == PRODUCT_STAGE)
    values = {module.number("resultValue") for module in modules} - {None}
    yield Declared(
        record=record.iri,
        indicator_id=result.text("indicatorId"),
        indicator=result.text("indicator"),
        standard=result.text("standardIndicator"),
        unit=result.text("resultUnit"),
        value=values.pop() if len(values) == 1 else None,
        base_amount=record.core.number("referenceBaseAmount"),
        base_unit=record.core.text("referenceBaseUnit"),
    )
