"""Resolve a location code to a shared place, and to the country and regions that it lies in.

Countries come from the code list of ISO/TS 14048, regions from `tables/core.places.codes`, and
other codes for Chinese provinces from `tables/places.spellings`.
"""

import re
from functools import cache, lru_cache

from lcigraph.model.codes import Code, code_lists
from lcigraph.model.iris import Iris
from lcigraph.model.ntriples import concept, literal
from lcigraph.model.table_text import column, rows_in

_SUBDIVISION_CODE = re.compile(r"[A-Z]{2}(?:-[A-Z0-9]{1,8}){0,3}")


@cache
def region_of_countries() -> dict[str, Code]:
    """Return the narrowest region of each country, by the country's code."""
    regions = code_lists("core")["Region"].codes
    return {country: region for region in regions for country in region.row["countries"].split()}


@cache
def _not_in_china() -> set[str]:
    return {row.first for row in rows_in("places.spellings") if row.keyword == "not-in-china"}


def _known_place(code: str) -> Code | None:
    """Return the country or region with this code, if the ontology has it."""
    return code_lists("iso14048")["Area"].find(code) or code_lists("core")["Region"].find(code)


@lru_cache(maxsize=1024)
def places_of(location: str) -> tuple[str, ...]:
    """Return the code of a place and of each that it lies in: CN-SD, CN, EAS. Empty if unknown."""
    code = location.strip().upper()
    # Some databases write Chinese places from the narrowest up: SD-CN for CN-SD.
    if code.endswith("-CN") and code not in _not_in_china():
        _, province, *rest = reversed(code.split("-"))
        code = "-".join(["CN", column("places.spellings", "iso").get(province, province), *rest])
    if known := _known_place(code):
        region = region_of_countries().get(known.value)
        return known.value, *places_of(region.value if region else known.row["broader"])
    if _SUBDIVISION_CODE.fullmatch(code) and code[:2] in region_of_countries():
        wider = code.rpartition("-")[0]
        return code, *places_of(wider)
    country = code.partition("-")[0]
    return places_of(country) if "-" in code and country in region_of_countries() else ()


def country_of(location: str) -> str:
    """Return the code of the country that a location is or lies in, or ""."""
    return next((code for code in places_of(location) if code in region_of_countries()), "")


def code_of(location: str) -> str:
    """Return the code that all collections share for just this place (CN-SD for SD-CN), or ""."""
    codes = places_of(location)
    is_same = _known_place(location) or (codes and codes[0].count("-") == location.count("-"))
    return codes[0] if is_same else ""


@lru_cache(maxsize=1024)
def name_of(code: str) -> str:
    """Return the English name of a region, a country or a subdivision of ISO 3166-2, or ""."""
    if known := _known_place(code):
        return known.label
    if "-" not in code:
        return ""
    import pycountry  # which is slow to import

    part = pycountry.subdivisions.get(code=code)  # type: ignore[no-untyped-call]
    return f"{part.name}, {name_of(part.country_code)}" if part else ""


def is_region(code: str) -> bool:
    """Whether it is the code of an area that is no country and lies in none."""
    return code_lists("core")["Region"].find(code) is not None and not country_of(code)


def place_iris(iris: Iris, location: str) -> list[str]:
    """Return the IRIs of the narrowest place that is known, and of each that it lies in."""
    known = ((code, _known_place(code)) for code in places_of(location))
    return [term.iri if term else iris.place(code) for code, term in known]


def same_place(iris: Iris, location: str) -> tuple[str, list[str]]:
    """Return the IRI for just this place, or "", and statements that define its subdivisions.

    Countries and regions need no statements, since the ontology has them.
    """
    codes, concepts = places_of(location), place_iris(iris, location)
    scheme = f"<{code_lists('core')['Subdivision'].iri}>"
    statements = [
        line
        for code, iri, wider in zip(codes, concepts, concepts[1:], strict=False)
        if not _known_place(code)
        for line in concept(iri, notation=literal(code), inScheme=scheme, broader=f"<{wider}>")
    ]
    return concepts[0] if code_of(location) else "", statements
