"""Links from records to what lies outside them: substances, places and publications."""

import re
from functools import lru_cache
from urllib.parse import quote, unquote

from lcigraph.lift.record import Record
from lcigraph.match.places import place_iris, same_place
from lcigraph.match.substances import checked_cas
from lcigraph.model.iris import Iris
from lcigraph.model.namespaces import LCI
from lcigraph.model.ntriples import concept
from lcigraph.model.tree import Node

_DOI = re.compile(r"(?<![0-9.])10\.[0-9]{4,9}(?:/|%2[Ff])[!#-;=@-~]+")


def link_cas(record: Record, node: Node, key: str, cas: str) -> None:
    record.add(node, key, record.iris.substance(cas))
    link_substance(record, cas)


def link_substance(record: Record, cas: str) -> None:
    record.shared.update(_substance(record.iris, cas))


@lru_cache(maxsize=16384)
def _substance(iris: Iris, cas: str) -> list[str]:
    """A number with a wrong check digit is nothing that others know."""
    if not checked_cas(cas):
        return []
    registered = f"<https://identifiers.org/cas:{cas}>"
    scheme = f"<{LCI}CasNumberScheme>"
    return concept(iris.substance(cas), inScheme=scheme, exactMatch=registered)


def link_places(record: Record, location: str) -> None:
    same, statements = same_place(record.iris, location)
    record.shared.update(statements)
    record.add(record.core, "place", same)
    for iri in place_iris(record.iris, location):
        record.add(record.core, "within", iri)


def dois_in(text: str) -> list[str]:
    """As the addresses that resolve them, in lower case, since case does not count."""
    found = []
    for doi in map(unquote, _DOI.findall(text)):
        doi = re.sub(
            r"/(?:abstract|full|pdf|meta)$|\.pdf$", "", doi.partition("#")[0].rstrip(".,;:'")
        )
        while doi[-1] in ")]}" and len(re.findall(r"[)\]}]", doi)) > len(
            re.findall(r"[(\[{]", doi)
        ):
            doi = doi[:-1].rstrip(".,;:")
        found.append("https://doi.org/" + quote(doi.lower(), safe="/():;"))
    return list(dict.fromkeys(found))
