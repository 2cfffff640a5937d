"""One concept for each place, inside its country and its regions."""

import re
from functools import cache, lru_cache

from lcigraph.model.codes import Code, code_lists
from lcigraph.model.iris import Iris
from lcigraph.model.ntriples import concept, literal
from lcigraph.model.table_text import column, rows_in

_PARTS = re.compile(r"[A-Z]{2}(?:-[A-Z0-9]{1,8}){0,3}")


@cache
def region_of_countries() -> dict[str, Code]:
    regions = code_lists("core")["Region"].codes
    return {country: region for region in regions for country in region.row["countries"].split()}


@cache
def _not_in_china() -> set[str]:
    return {row.first for row in rows_in("places.spellings") if row.keyword == "not-in-china"}


def _known_place(code: str) -> Code | None:
    """A country or a region of the ontology."""
    return code_lists("iso14048")["Area"].find(code) or code_lists("core")["Region"].find(code)


@lru_cache(maxsize=1024)
def places_of(location: str) -> tuple[str, ...]:
    """The code of the place and of each that it lies in, as in CN-SD, CN, EAS. None if unknown."""
    code = location.strip().upper()
    if code.endswith("-CN") and code not in _not_in_china():
        _, province, *rest = reversed(code.split("-"))
        code = "-".join(["CN", column("places.spellings", "iso").get(province, province), *rest])
    if known := _known_place(code):
        region = region_of_countries().get(known.value)
        return known.value, *places_of(region.value if region else known.row["broader"])
    if _PARTS.fullmatch(code) and code[:2] in region_of_countries():
        wider = code.rpartition("-")[0]
        return code, *places_of(wider)
    country = code.partition("-")[0]
    return places_of(country) if "-" in code and country in region_of_countries() else ()


def country_of(location: str) -> str:
    return next((code for code in places_of(location) if code in region_of_countries()), "")


def code_of(location: str) -> str:
    """The code that all collections share for just this place: CN-SD for SD-CN. Else empty."""
    codes = places_of(location)
    is_same = _known_place(location) or (codes and codes[0].count("-") == location.count("-"))
    return codes[0] if is_same else ""


@lru_cache(maxsize=1024)
def name_of(code: str) -> str:
    """The English name of a region, a country, or a part of one that ISO 3166-2 has. Else empty."""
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
    """Of the narrowest place that is known, and of each that it lies in."""
    known = ((code, _known_place(code)) for code in places_of(location))
    return [found.iri if found else iris.place(code) for code, found in known]


def same_place(iris: Iris, location: str) -> tuple[str, list[str]]:
    """The concept for just this code, if any; and statements of those that the ontology lacks."""
    codes, found = places_of(location), place_iris(iris, location)
    scheme = f"<{code_lists('core')['Subdivision'].iri}>"
    statements = [
        line
        for code, iri, wider in zip(codes, found, found[1:], strict=False)
        if not _known_place(code)
        for line in concept(iri, notation=literal(code), inScheme=scheme, broader=f"<{wider}>")
    ]
    return found[0] if code_of(location) else "", statements
