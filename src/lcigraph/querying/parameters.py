"""The parameters of a named query, and their values as SPARQL terms."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import pyoxigraph as ox

from lcigraph.match.units import measure_of
from lcigraph.model import spelling
from lcigraph.model.namespaces import XSD
from lcigraph.model.ntriples import literal
from lcigraph.querying.sparql import QueryError

_RECORD_OR_DATA_SET = re.compile(r"<?(\w[\w+.-]*://\S+/(?:process|method)/[^\s>]+)>?")
_WAYS_TO_NAME = "name or id, the IRI of its record, or its version-free IRI"
_ENVIRONMENTS = {"": "", "air": "Air", "water": "Water", "ground": "Ground", "soil": "Ground"}


def _text(value: str) -> str:
    return literal(value.encode(errors="replace").decode())


def _id(value: str) -> str:
    return _text(spelling.read_uuid(value) or value)


def _id_or_iri(value: str) -> str | None:
    match = _RECORD_OR_DATA_SET.fullmatch(value)
    try:
        return str(ox.NamedNode(match[1])) if match else _id(value)
    except ValueError:
        return None


def _environment(value: str) -> str | None:
    term = _ENVIRONMENTS.get(value.lower())
    return None if term is None else literal(term)


def _substance(value: str) -> str:
    return _text(spelling.read_cas(value) or value.lower())


def _unit(value: str) -> str | None:
    measure = measure_of(value)
    if measure and measure.size == 1:
        return _text(measure.base)
    return None if value else '""'


def _integer(value: str) -> str | None:
    number = spelling.read_integer(value)
    return None if number is None or int(number) < 0 else str(int(number))


def _boolean(value: str) -> str | None:
    return {"true": "true", "yes": "true", "false": "false", "no": "false"}.get(value.lower())


def _date(value: str) -> str | None:
    day = date.today().isoformat() if value == "today" else spelling.read_date(value)
    return day and literal(day[:10], datatype=XSD + "date")


def _language(value: str) -> str | None:
    tag = spelling.read_language(value)
    return literal(tag.partition("-")[0]) if tag else None


# For each type: what turns a value into a term, or into None, and what it expects.
TYPES: dict[str, tuple[Callable[[str], str | None], str]] = {
    "text": (_text, "any text"),
    "id": (_id, "a data set's id; a UUID may be in upper case"),
    "process": (_id_or_iri, f"a process's {_WAYS_TO_NAME}"),
    "method": (_id_or_iri, f"a method's {_WAYS_TO_NAME}"),
    "environment": (_environment, "Air, Water or Ground (or soil)"),
    "substance": (_substance, "a CAS number, with or without padding, or a name in any case"),
    "unit": (_unit, "a base unit: kg, MJ, m, m2, m3, kBq, t*km, m2*a, item or another"),
    "integer": (_integer, "a whole number that is not negative"),
    "boolean": (_boolean, "true or false"),
    "date": (_date, "a date such as 2024-12-31"),
    "language": (_language, "a language tag such as en or zh"),
}


@dataclass(frozen=True)
class QueryParameter:
    """A `$parameter` that a query declares in its header, with one of the `TYPES`."""

    name: str
    type: str
    default: str | None  # None if it must be given
    description: str

    def term(self, value: object) -> str:
        """Return the value as one escaped SPARQL term, so that it cannot change the query."""
        read, expected = TYPES[self.type]
        text = str(value).strip()
        term = '""' if text == self.default == "" else read(text)  # optional, and not given
        if term is None:
            raise QueryError(f"{self.name} must be {expected}, not {str(value)!r}")
        return term
