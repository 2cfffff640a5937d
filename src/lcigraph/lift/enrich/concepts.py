"""Link records to things outside them: substances, places and publications.

Each is a SKOS concept or a DOI. A concept's statements go into `record.shared`, and are written
once for the whole collection (database).
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from urllib.parse import quote, unquote

from lcigraph.lift.record import Record
from lcigraph.match.places import place_iris, same_place
from lcigraph.match.substances import checked_cas
from lcigraph.model.codes import code_lists
from lcigraph.model.iris import Iris, segment_text
from lcigraph.model.namespaces import LCI
from lcigraph.model.ntriples import concept
from lcigraph.model.tree import Node

_DOI = re.compile(r"(?<![0-9.])10\.[0-9]{4,9}(?:/|%2[Ff])[!#-;=@-~]+")
_PAGE_SUFFIX = re.compile(r"/(?:abstract|full|pdf|meta)$|\.pdf$")


def link_cas(record: Record, node: Node, key: str, cas: str) -> None:
    """Link a node's field to the substance with this CAS number, and describe that substance."""
    record.add(node, key, record.iris.substance(cas))
    link_substance(record, cas)


def link_substance(record: Record, cas: str) -> None:
    """Add the statements about the substance with this CAS number to the record's shared ones."""
    record.shared.update(_substance_statements(record.iris, cas))


@lru_cache(maxsize=16384)
def _substance_statements(iris: Iris, cas: str) -> list[str]:
    """Return the SKOS concept of a CAS number. There is none if its check digit is wrong."""
    if not checked_cas(cas):
        return []
    registered = f"<https://identifiers.org/cas:{cas}>"
    scheme = f"<{LCI}CasNumberScheme>"
    return concept(iris.substance(cas), inScheme=scheme, exactMatch=registered)


def link_places(record: Record, location: str) -> None:
    """Link a record to the place of its location code, and to those that it lies within."""
    same, statements = same_place(record.iris, location)
    record.shared.update(statements)
    record.add(record.core, "place", same)
    for iri in place_iris(record.iris, location):
        record.add(record.core, "within", iri)


def substance_and_place_statements(iris: Iris, ntriples: str) -> Iterator[str]:
    """Yield the statements about the substances and places that N-Triples link to.

    For RDF input they are made again, and not read from the file.
    """
    for kind, key in set(re.findall(rf"<{re.escape(iris.base)}(cas|place)/([\w-]+)> \.", ntriples)):
        yield from _substance_statements(iris, key) if kind == "cas" else same_place(iris, key)[1]


def scheme_statements(iris: Iris, statements: Iterable[str]) -> Iterator[str]:
    """Yield a SKOS scheme for the categories and terms that a collection has added.

    A *term* is a value that an open list of ISO/TS 14048 lacks, such as a unit. If lcigraph knows
    that value or place, the term also gets a skos:exactMatch to it.
    """
    own = re.compile(rf"<({re.escape(iris.graph)}/(?:term/(\w+)|category/\w+/[^/]+))/([^>]+)>")
    for match in filter(None, (own.match(line) for line in statements if "#Concept> ." in line)):
        iri, scheme, text = match[0][1:-1], match[1], segment_text(match[3])
        yield from concept(scheme, "ConceptScheme") + concept(iri, inScheme=f"<{scheme}>")
        if extended := code_lists("iso14048").get(match[2]):
            yield f"<{scheme}> <{LCI}extends> <{extended.iri}> .\n"
        coined = code_lists("core").get(f"Added{match[2]}")
        same = code.iri if coined and (code := coined.find(text)) else ""
        if match[2] == "Area":
            same, of_places = same_place(iris, text)
            yield from of_places
        yield from concept(iri, exactMatch=f"<{same}>") if same else ()


def dois_in(text: str) -> list[str]:
    """Return the DOIs in a text as doi.org addresses, in lower case, since case does not count."""
    addresses = []
    for doi in map(unquote, _DOI.findall(text)):
        doi = _PAGE_SUFFIX.sub("", doi.partition("#")[0].rstrip(".,;:'"))
        while doi[-1] in ")]}" and sum(map(doi.count, ")]}")) > sum(map(doi.count, "([{")):
            doi = doi[:-1].rstrip(".,;:")
        addresses.append("https://doi.org/" + quote(doi.lower(), safe="/():;"))
    return list(dict.fromkeys(addresses))
