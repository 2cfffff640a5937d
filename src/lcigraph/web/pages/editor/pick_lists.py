"""The lists from which a visitor picks the value of a form's field.

The query page has a form for each ready-made query, with a field for each parameter. An *offer* is
one `PickOption` in a field's list. The parameter's type, or else its name, decides which list that
is: the site's processes, methods, substances, units, locations and so on. `_whole_list` makes each
list, and `offers_for` narrows it to what the visitor has typed.
"""

import json
from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

from lcigraph.match.places import places_of
from lcigraph.match.substances import readings, substance_of_formula
from lcigraph.model.codes import code_lists
from lcigraph.querying.parameters import TYPES, QueryParameter
from lcigraph.search import places
from lcigraph.search.index import IndexEntry, IndexText, make_index
from lcigraph.search.ranking import Search
from lcigraph.search.words import fold
from lcigraph.web import wording
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.site_data import Site
from lcigraph.wording import counted

RECORD_TYPES = ("process", "method")
_FIXED_LISTS = {"boolean": ("false", "true"), "environment": ("Air", "Water", "Ground")}
# By the name of a parameter whose type has no list, the name of its list.
_LIST_BY_NAME = {
    **dict.fromkeys(("collection", "other_collection", "other"), "collection"),
    "location": "location",
    "module": "module",
    "name": "process name",
    "product": "product",
}
# The lists that hold the distinct values of a column of the table Process, each with that column.
_PARTS_OF_PROCESSES = {"process name": "name", "product": "reference_name"}
_LIST_TYPES = (*RECORD_TYPES, "substance", "unit", *_FIXED_LISTS)


class PickOption(NamedTuple):
    """One offer. The list shows its `label`, and picking it puts its `value` into the field."""

    value: str
    label: str
    details: str = ""  # shown beside the label, such as a process's place and year
    keywords: str = ""  # further words to search: a flow's CAS number, or other names of a place


def has_offers(parameter: QueryParameter) -> bool:
    """Tell whether a parameter's field has a list to pick from."""
    return bool(_list_name(parameter))


def _list_name(parameter: QueryParameter) -> str:
    if parameter.type in _LIST_TYPES:
        return parameter.type
    return _LIST_BY_NAME.get(parameter.name, "")


def offers_for(site: Site, parameter: QueryParameter, typed: str) -> list[PickOption]:
    """Return the offers for a field that match the text, best first. No text gives all."""
    name = _list_name(parameter)
    offers = _whole_list(site, name)
    if not typed.strip():
        return offers
    if name in RECORD_TYPES:
        by_record = _record_offers(site, name)
        return [by_record[number] for number in site.search(typed)[0] if number in by_record]
    numbers, _ = Search(_search_index(site, name).get, typed).best_first()
    matching = [offers[number] for number in numbers]
    if name == "substance":
        return list(dict.fromkeys([*same_substance(site, typed), *matching]))
    return matching


def is_offered(site: Site, parameter: QueryParameter, value: str) -> bool:
    """Tell whether a field's list has exactly this value."""
    return any(offer.value == value for offer in _whole_list(site, _list_name(parameter)))


def same_substance(site: Site, text: str) -> list[PickOption]:
    """Return the offers for the substance that a formula or synonym, such as "CO2", stands for.

    These are the data's names for it. Its CAS number comes first, if the data has it.
    """
    text = text.strip()
    substance = substance_of_formula(text, text.upper()) or next(iter(readings(text, "")), None)
    if not substance:
        return []
    same = [
        offer
        for offer in _whole_list(site, "substance")
        if any(reading.key == substance.key for reading in readings(offer.label, offer.keywords))
    ]
    with_cas_number = [offer.label for offer in same if offer.keywords == substance.key]
    if not with_cas_number:
        return same
    return [
        PickOption(substance.key, substance.key, f"CAS number of {min(with_cas_number, key=len)}"),
        *same,
    ]


def record_offer(site: Site, entry: IndexedRecord) -> PickOption:
    """Return the offer for a process or method, with details that tell it from its namesakes."""
    product, amount = site.index.reference(entry) or ("", entry.unit)
    facts = (
        entry.location,
        entry.year,
        amount if product == entry.name else f"{amount} {product}".strip(),
        site.index.hint(entry),
        entry.collection if len(site.collections) > 1 else "",
    )
    # A name or an id would not say which collection's copy is meant.
    collections = {version.collection for version in site.index.versions(entry.data_set)}
    value = site.base + entry.path if len(collections) > 1 else shortest_name(site, entry)
    return PickOption(value, entry.name, " · ".join(filter(None, facts)))


def shortest_name(site: Site, entry: IndexedRecord) -> str:
    """Return the first of a record's name, id and IRI that means its data set and no other."""
    meanings, iri = _data_sets_by_name(site, entry.kind), site.base + entry.data_set
    fit_for_a_field = (t for t in (entry.name, entry.identifier) if t == " ".join(t.split()))
    return next((text for text in fit_for_a_field if meanings.get(text.lower()) == {iri}), iri)


@cache
def _data_sets_by_name(site: Site, kind: str) -> dict[str, set[str]]:
    """Return the IRIs of the data sets that each lower-case name or id can mean."""
    meanings = defaultdict(set)
    table = "Process" if kind == "process" else "Method"
    query = f"SELECT data_set, identifier, labels FROM {table}"
    for data_set, identifier, labels in site.rows.database.execute(query):
        for name in identifier, *json.loads(labels):
            meanings[name.lower()].add(data_set)
    return dict(meanings)


@cache
def _search_index(site: Site, name: str) -> dict[str, Any]:
    return make_index(
        IndexEntry(
            [
                IndexText(offer.label, 1000, is_name=True),
                IndexText(f"{offer.value} {offer.keywords}", 500),
            ],
            exact_names=[offer.value, offer.label],
        )
        for offer in _whole_list(site, name)
    )


@cache
def _record_offers(site: Site, kind: str) -> dict[int, PickOption]:
    entries = site.index.entries("kind = ? AND is_newest AND is_present ORDER BY id", kind)
    return {entry.id: record_offer(site, entry) for entry in entries}


@cache
def _whole_list(site: Site, name: str) -> list[PickOption]:
    """Return all offers of the list with that name, such as "substance" or "unit"."""
    if name in RECORD_TYPES:
        return list(_record_offers(site, name).values())
    if name == "collection":
        return [
            PickOption(collection, collection, _processes(counts.get("process", 0)))
            for collection, counts in sorted(site.counts.items())
        ]
    if name == "substance":
        names = """SELECT name, coalesce(min(cas), ''), count(DISTINCT record) FROM exchanges
            WHERE name != '' GROUP BY name ORDER BY 3 DESC, 1"""
        return [
            PickOption(flow, flow, f"in {_processes(count)}", cas)
            for flow, cas, count in site.index.rows(names)
        ]
    if name in _PARTS_OF_PROCESSES:
        column = _PARTS_OF_PROCESSES[name]
        texts = f"""SELECT {column}, count(DISTINCT data_set) FROM Process WHERE {column} != ''
            GROUP BY 1 ORDER BY lower({column})"""
        counts = site.rows.database.execute(texts)
        return [PickOption(text, text, _processes(count)) for text, count in counts]
    if name == "location":
        return _places(site)
    if name == "module":
        return [PickOption(module, module, meaning) for module, meaning in wording.MODULES.items()]
    if name == "unit":
        units = """SELECT outflow_unit FROM Exchange WHERE is_reference AND outflow_unit != ''
            GROUP BY 1 ORDER BY count(*) DESC, 1"""
        used = (unit for (unit,) in site.rows.database.execute(units))
        # Only the units that a parameter of the type "unit" accepts.
        return [PickOption(unit, unit) for unit in used if TYPES["unit"][0](unit)]
    return [PickOption(value, value) for value in _FIXED_LISTS.get(name, ())]


def _places(site: Site) -> list[PickOption]:
    """Return the locations of processes, and the countries and regions that they lie in."""
    stated = "SELECT DISTINCT location FROM records WHERE kind = 'process' AND location != ''"
    codes = {code for (code,) in site.index.rows(stated)}
    codes |= {wider for code in codes for wider in places_of(code)[1:]} - {"GLO"}
    regions = {region.value: region.label for region in code_lists("core")["Region"].codes}
    names = {code: site.place_name(code) or regions.get(code, "") for code in codes}
    offers = []
    for code, name in names.items():
        # A region is also offered for each of its countries, since its data can stand in for them.
        other_names = "; ".join((*places.own_names(code), *places.member_names(code)))
        offers.append(PickOption(code, name or code, code if name else "", other_names))
    return sorted(offers, key=lambda offer: (fold(offer.label), offer.value))


def _processes(count: int) -> str:
    return counted(count, "process", "processes")
