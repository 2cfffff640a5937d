"""Identify the substance of a flow by its CAS number, or else by its name.

`readings` is the entry point. Names are in `tables/substances.names`, and groups that have no one
CAS number, such as NMVOC, in `tables/core.groups.codes`.

A *reading* is a substance that a flow may be. A flow has two if its CAS number and its name
disagree. An *origin* is where the carbon in a gas comes from, such as "fossil" or "biogenic".
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from lcigraph.match import assumptions
from lcigraph.model.codes import code_lists
from lcigraph.model.spelling import read_cas
from lcigraph.model.table_text import rows_in

CARBON_DIOXIDE, METHANE, CARBON_MONOXIDE, WATER = "124-38-9", "74-82-8", "630-08-0", "7732-18-5"
STATES = ("I", "II", "III", "IV", "V", "VI", "VII")  # of oxidation

_LONGEST_NAME = 300
_SPELLINGS = {"sulph": "sulf", "aluminum": "aluminium", "caesium": "cesium", "μ": "u", "≤": "<"}
_VAGUE_END = re.compile(
    r"(?:[,;]? ?\(?(?:unspecified(?: origin)?|in (?:ground|water|air)|resource|obsolete)\)?"
    r"|/(?:m3|kg))+$"
)
# As references to ILCD flows end: "(Mass, kg, Emissions to air, unspecified)".
_CATEGORY = re.compile(r" ?[(\[][^()\[\]]*(?:emissions to|resources from) .*", re.IGNORECASE)
_HEATING_VALUE = re.compile(r"[,;]? \(?([0-9]+(?:\.[0-9]+)?) ?mj(?: per |/)(kg|[ns]?m3)\)?")
_ORIGINS = {
    "delayed": r"100 ?yr|delayed",
    "land use": r"land[ -](?:use|transformation)(?: change)?|\bluluc\b|\bd?luc\b|peat oxidation"
    r"|(?:from |to )?soil or biomass stock|土地利用\w*",
    "biogenic": r"non[ -]?fossile?|biog[eé]n\w*|biotic|\bbio\b|renewable|biomass|生物\w*",
    "fossil": r"fossile?|化石\w*",
}
_ISOTOPE = re.compile(r"([a-z]+)[ -]?([0-9]{1,3}m?|alpha)(?:, .*| \(.*\))?")
_FORMULA = re.compile(r"[a-z]{1,2}[1-68]")  # "co2" is no isotope of cobalt
# What the mass of a group is stated as, unless its name says otherwise.
_USUAL_BASES = {
    "nox": "NO2",
    "sox": "SO2",
    "total-nitrogen": "N",
    "organic-nitrogen": "N",
    "total-phosphorus": "P",
}
_ION = re.compile(r"([a-z]+)(?:,? ?\(|,? )\+?(i{1,3}|iv|vi{0,2}|[1-7]\+|ions?)\)?(?:,? ions?)?")
_HALOCARBON = re.compile(r"(?:^|, |\()(?:h?c?fc|hcc|pfc|hfo|r|(halon))[ -]?([0-9][0-9a-z-]*)\)?$")
_PARTICLES = re.compile(r"(?:particles|particulates?|particulate matter|dust|pm)(?![a-z])(.*)")
_SIZES = {
    "0.2": "pm0.2",
    "0.2 2.5": "pm0.2-2.5",
    "2.5": "pm2.5",
    "2.5 10": "pm2.5-10",
    "10": "pm10",
    "> 10": "pm-over-10",
}
_LAND = re.compile(r"(?:land )?(?:(occupation)|transformation),? (?:(from|to) )?(.*)")


class Substance(NamedTuple):
    """A substance or a group of substances, perhaps narrowed by a qualifier."""

    key: str  # a CAS number, or a term of lci:SubstanceScheme
    qualifier: str = ""  # an origin, an oxidation state, an isotope, or a use of land or water

    @property
    def is_group(self) -> bool:
        return self.key[0].isalpha()


class _Tables(NamedTuple):
    """The tables of substances, indexed for each way of looking one up."""

    by_name: dict[str, Substance]
    by_formula: dict[str, Substance]
    by_cas: dict[str, Substance]  # of ions and groups
    elements: dict[str, Substance]  # in their usual oxidation state
    # Each spelling of a land use with our word for it, the longest first.
    land: list[tuple[str, str]]
    formulas: dict[str, str]  # by a substance's key


def checked_cas(text: str) -> str:
    """Return a CAS number without padding, or "" unless its check digit is right."""
    cas = read_cas(text) or ""
    *digits, check = map(int, cas.replace("-", "") or "1")
    weighted = sum(place * digit for place, digit in enumerate(reversed(digits), 1))
    return cas if weighted % 10 == check else ""


def _words(name: str) -> str:
    """Return a name in lower case and in our spelling, without its category."""
    text = without_category(name).casefold()
    for spelling, ours in _SPELLINGS.items():
        text = text.replace(spelling, ours)
    return text


def without_category(name: str) -> str:
    """Return a name with single spaces, and without the category at the end of a reference."""
    text = " ".join(unicodedata.normalize("NFKC", name[:_LONGEST_NAME]).split())
    return _CATEGORY.sub("", text) if text.endswith((")", "]")) else text


def plain_name(name: str) -> str:
    """Return a name for comparing: without case, spacing, punctuation and a vague ending."""
    words = _VAGUE_END.sub("", _words(name))
    return "".join(re.findall(r"[^\W_]+|[<>+]|(?<=[0-9])[.,](?=[0-9])", words))


def _halocarbon(words: str) -> str:
    """Return a halocarbon's number, such as "r 134a" for both HFC-134a and R134a, or ""."""
    code = _HALOCARBON.search(words)
    return f"{code[1] or 'r'} {code[2].replace('-', '')}" if code else ""


@cache
def _tables() -> _Tables:
    tables = _Tables({}, {}, {}, {}, [], {"7440-44-0": "C", **_USUAL_BASES})
    for row in rows_in("substances.names"):
        names = list(filter(None, row["names"].split("; ")))
        if row.keyword == "land":
            tables.land.extend((name, row.first) for name in (row.first, *names))
            continue
        substance = Substance(row["cas"], row["qualifier"])
        tables.by_formula[row["symbol"] or row["formula"]] = substance
        if formula := row["symbol"] or row["formula"]:
            tables.formulas[substance.key] = formula
        if row.keyword == "element":
            names = [row.first]
            for name in row.first, row["symbol"].casefold().rstrip("2"):
                tables.elements[name] = Substance(row["cas"], row["state"])
            for state, cas in map(str.split, filter(None, row["ions"].split("; "))):
                tables.by_cas[cas] = Substance(row["cas"], state)
        tables.by_name.update({_halocarbon(_words(n)) or plain_name(n): substance for n in names})
    for code in code_lists("core")["Substance"].codes:
        for name in code.label, *code.row["names"].split("; "):
            tables.by_name[plain_name(name)] = Substance(code.value)
        tables.by_cas[code.row["cas"]] = Substance(code.value)
    for table in tables[:4]:
        table.pop("", None)
    tables.land.sort(key=lambda pair: -len(pair[0]))
    return tables


def is_in_table(name: str) -> bool:
    """Whether a whole name means a substance that we know, without the help of a CAS number."""
    return _by_name(_words(name)) is not None


def is_element(key: str) -> bool:
    """Whether a substance's key is that of a chemical element."""
    return any(element.key == key for element in _tables().elements.values())


def formula_of(key: str) -> str:
    """Return the chemical formula of a substance, or "" if our table lacks it."""
    return _tables().formulas.get(key, "")


def substance_of_formula(*formulas: str) -> Substance | None:
    """Return the substance of the first of these formulas that our table has."""
    return next(filter(None, map(_tables().by_formula.get, formulas)), None)


@lru_cache(maxsize=32768)
def readings(name: str, stated_cas: str, kind: str = "") -> tuple[Substance, ...]:
    """Return the substance of a flow, followed by the one that its name means if that differs.

    The result is empty for an unknown flow. `kind` is "land" or "resource" for such flows.
    """
    words, cas = _HEATING_VALUE.sub("", _words(name)), checked_cas(stated_cas)
    if kind == "land" or _LAND.match(words):
        return tuple(filter(None, [_land(words) or _by_name(words)]))
    tables, origin, named = _tables(), _origin(words)[0], _named(name)
    if not (named or cas) and kind == "resource":
        named = _in_ore(words)
    numbered = (tables.by_cas.get(cas) or Substance(cas)) if cas else None
    # Files give a group, an isotope or an ion whatever CAS number is nearest, so the name overrules
    # the number. The exception is a metal's usual ion with the metal's number: lists have long
    # treated those two as one flow, so both readings are kept.
    is_as_metal = named in tables.elements.values() and numbered == (named and named[0], "")
    if named and (named.is_group or named.qualifier) and not is_as_metal:
        numbered = None
    if named and numbered and named == (numbered.key, ""):
        named = None
    origin_of_dioxide = origin or ("biogenic" if _is_in_air(words, kind) else "")
    return tuple(
        dict.fromkeys(
            Substance(
                substance.key, origin_of_dioxide if substance.key == CARBON_DIOXIDE else origin
            )
            if substance.key in (CARBON_DIOXIDE, METHANE, CARBON_MONOXIDE)
            else substance
            for substance in (numbered, named)
            if substance
        )
    )


def assumed_in(name: str, kind: str, substances: tuple[Substance, ...]) -> list[str]:
    """Return the assumptions that were made in reading a flow as these substances."""
    if not substances:
        return []
    words, tables, key = _words(name), _tables(), substances[0].key
    ion = _ION.fullmatch(_VAGUE_END.sub("", words))
    holds = {
        assumptions.NAME_OR_NUMBER: substances[-1].key != key,
        assumptions.HEATING_VALUE: bool(heating_value(name)),
        assumptions.AS_BIOGENIC: (
            key == CARBON_DIOXIDE and _is_in_air(words, kind) and not _origin(words)[0]
        ),
        assumptions.USUAL_ION: (
            bool(ion and ion[2].startswith("ion") and substances[0].qualifier)
            and sum(other.key == key for other in tables.by_cas.values()) > 1
        ),
        assumptions.PART_OF_NAME: not _named(name) and _says_more(words, key),
    }
    return [assumption for assumption, is_assumed in holds.items() if is_assumed]


def _named(name: str) -> Substance | None:
    """Return the substance that the whole name means, apart from an origin and a heating value."""
    words = _HEATING_VALUE.sub("", _words(name)).removesuffix(", resource correction")
    origin, rest = _origin(words)
    formula = re.split(r"[,( ]", name)[0] if origin else without_category(name)
    return substance_of_formula(formula) or _by_name(words) or (_by_name(rest) if origin else None)


def _says_more(words: str, key: str) -> bool:
    """Whether a name has that substance beside other words, as "Water, recycled" does."""
    parts = re.split(r", | ?\(", words)[0], words.rpartition(" ")[2]
    named = filter(None, map(_by_name, parts))
    is_ore = "%" in words
    return not is_ore and any(substance.key == key for substance in named)


def _is_in_air(words: str, kind: str) -> bool:
    """Whether it is a resource "in air", as ecoinvent names the CO2 that plants take up."""
    return kind == "resource" and words.endswith("in air")


def _origin(words: str) -> tuple[str, str]:
    """Return the origin of the carbon that a name states, such as "fossil", and the other words."""
    for origin, signs in _ORIGINS.items():
        rest, count = re.subn(signs, "", words)
        if count:
            return origin, rest
    return "", words


def _by_name(words: str) -> Substance | None:
    """Return the substance of a listed name, a size of particles, an isotope or an ion."""
    tables = _tables()
    if listed := tables.by_name.get(plain_name(words)) or tables.by_name.get(_halocarbon(words)):
        return listed
    words = _VAGUE_END.sub("", words)
    if particles := _PARTICLES.match(words):
        sizes = re.findall(r"[0-9]+(?:[.,][0-9]+)?", particles[1])
        over = [">"] if len(sizes) == 1 and re.search(">|≥|over|above", particles[1]) else []
        group = _SIZES.get(" ".join(over + sizes).replace(",", "."))
        return Substance(group) if group else None
    isotope = _ISOTOPE.fullmatch(words)
    is_formula = isotope and _FORMULA.fullmatch(words[: isotope.end(2)]) and words[:2] != "h3"
    if isotope and not is_formula and isotope[1] in tables.elements:
        return Substance(tables.elements[isotope[1]][0], isotope[2])
    if (ion := _ION.fullmatch(words)) and ion[1] in tables.elements:
        cas, usual = tables.elements[ion[1]]
        if ion[2].startswith("ion"):
            return Substance(cas, usual)
        return Substance(cas, STATES[int(ion[2][0]) - 1] if "+" in ion[2] else ion[2].upper())
    return None


def _in_ore(words: str) -> Substance | None:
    """Return the element in a name such as "Copper, 0.99% in sulfide", whose amount it states."""
    element, _, rest = words.partition(", ")
    known = _tables().elements.get(element) if "%" in rest else None
    return Substance(known[0]) if known else None


def _land(words: str) -> Substance | None:
    """Return the occupation or transformation that a name means, if we know its uses of land."""
    named = _LAND.fullmatch(words) or re.fullmatch(r"()(?:(from|to) )?(.*)", words)
    assert named
    rest = named[3] + ", "
    classes: list[str] = []
    while rest:
        known = (pair for pair in _tables().land if rest.startswith(pair[0] + ", "))
        spelling, word = next(known, ("", ""))
        if not word:
            return None
        rest = rest[len(spelling) + 2 :]
        if word != "unspecified" or not classes:
            classes.append(word)
    return Substance(f"land-{named[2] or 'occupation'}", ", ".join(classes))


def heating_value(name: str) -> tuple[float, str] | None:
    """Return the heating value in a name, as MJ and per what: (42.6, "kg") for "42.6 MJ per kg"."""
    stated = _HEATING_VALUE.search(_words(name))
    if not stated:
        return None
    unit = re.sub("^[ns]", lambda letter: letter[0].upper(), stated[2])  # Nm3 and Sm3
    return float(stated[1]), unit
