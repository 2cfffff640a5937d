"""Find entries of ISO/TS 14048 that their types allow, but the standard's text does not.

An *entry* is a numbered field of the standard, such as 3.1. A record's *ISO layer* is its tree of
those entries. `Places` holds a record, and gives the file and line for a finding.
"""

import re
from collections import Counter
from collections.abc import Iterator

from lcigraph.model.table_text import rows_in
from lcigraph.model.tree import Node
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places

_SPECIFICATIONS_BY_MEDIUM = {
    row.first: row["terms"].split("; ") for row in rows_in("specifications.media")
}
# Clause 7.3 e). Residues may go either way.
_OF_NATURE = ("Resource", "Emission")
_OF_TECHNOSPHERE = ("Raw material", "Energy", "Ancillary", "Co-product", "Product")
_INPUTS = ("Raw material", "Energy")

_MINUTES = r"(?:[0-5]\d){0,2}(?:[.,]\d*)?"
_ZEROS = r"(?:00){0,2}(?:[.,]0+)?"
_POINT = (
    rf"[-+NS](?:[0-8]\d{_MINUTES}|90{_ZEROS})[-+EW](?:(?:0\d\d|1[0-7]\d){_MINUTES}|180{_ZEROS})"
    r"(?:[-+]\d+(?:[.,]\d+)?)?(?:CRS[^/]+)?"
)
_ANGLE = r"\d{1,3}(?:[.,]\d+)?°(?:[\d.,]+['′](?:[\d.,]+[\"″])?)?"
# One point or several, as for a zone; or the form for people, with degree signs.
_ISO_6709 = re.compile(rf"{_POINT}(?:/?\s*{_POINT})*/?|{_ANGLE}[NS] {_ANGLE}[EW](?: .+)?")


def contradictions(places: Places) -> Iterator[FullFinding]:
    """Report the entries of a record's ISO layer that contradict each other or the standard."""
    iso = places.record.iso
    if iso is None:
        return
    for exchange in iso.nodes("process/inputOrOutput"):
        yield from _check_exchange(places, exchange)
    for description in iso.nodes("process/processDescription"):
        yield from _check_description(places, description)
    if not (places.source or iso.text("administrativeInformation/identificationNumber")):
        message = (
            "There is no identification number (3.1). Clause 4.1 asks for one, and for a version "
            "number (3.3), so that processes and their updates can be told apart."
        )
        yield places.of(iso).row("plausibility/no-identification", "", message)


def _finding(places: Places, node: Node, key: str, rule: str, message: str) -> FullFinding:
    value = node.get(key)[0]
    return places.of_value(node, value).row(f"plausibility/{rule}", value.text, message)


def _check_exchange(places: Places, exchange: Node) -> Iterator[FullFinding]:
    """Check that the group, the direction and the receiving environment agree."""
    group, environment = exchange.text("group"), exchange.text("receivingEnvironment")
    term = exchange.text("receivingEnvironmentSpecification")
    media = [medium for medium, terms in _SPECIFICATIONS_BY_MEDIUM.items() if term in terms]
    is_at_odds = (
        bool(media) and environment in _SPECIFICATIONS_BY_MEDIUM and environment not in media
    )
    stated = environment if environment in _SPECIFICATIONS_BY_MEDIUM else "".join(media[:1])
    if stated and group in (_OF_NATURE if stated == "Technosphere" else _OF_TECHNOSPHERE):
        right = "Air, Water or Ground" if group in _OF_NATURE else "Technosphere"
        message = f"The group {group} goes with the receiving environment {right}, not {stated}."
        if is_at_odds:
            message += f" The specification {quoted(term)} belongs to {media[0]}."
        yield _finding(places, exchange, "group", "group-mismatch", f"{message} Correct one.")
    elif is_at_odds:
        message = (
            f"{quoted(term)} belongs to {media[0]}, but the receiving environment is "
            f"{environment}. Correct one of them."
        )
        key = "receivingEnvironmentSpecification"
        yield _finding(places, exchange, key, "environment-mismatch", message)
    if group in _INPUTS and exchange.text("direction") == "Outputs":
        message = (
            f"The group {group} is for inputs. An output is a Product, Co-product or Residues."
        )
        yield _finding(places, exchange, "group", "group-mismatch", message)


def _check_description(places: Places, description: Node) -> Iterator[FullFinding]:
    """Check the aggregation type, the GIS references and the number of sites."""
    included = description.get("technology/processContents/includedProcess")
    if included and description.text("aggregationType") == "Non-aggregated":
        message = "The process is called non-aggregated, but includes others (1.1.6.4.1)."
        message += " Say how it is aggregated."
        yield _finding(places, description, "aggregationType", "aggregation-mismatch", message)
    for geography in description.nodes("validGeography"):
        for value in geography.get("gisReference"):
            if not _ISO_6709.fullmatch(value.text):
                message = (
                    f"{quoted(value.text)} is not written as ISO 6709 asks. "
                    "Give latitude and longitude, as in +45.76+004.84/."
                )
                place = places.of_value(geography, value)
                yield place.row("plausibility/gis-reference", value.text, message)
    for sampling in description.nodes("dataAcquisition"):
        by_language = Counter(site.language for site in sampling.get("samplingSite"))
        named = max(by_language.values(), default=0)
        for value in sampling.get("numberOfSites")[:1]:
            if value.number is not None and value.number < named:
                message = f"The number of sites is {value.shown}, but 1.1.9.2 names {named}."
                yield _finding(places, sampling, "numberOfSites", "number-of-sites", message)
