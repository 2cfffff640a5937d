"""One thing that was taken out, for the keeper's list."""

from typing import NamedTuple

from lcigraph.read.rdf_graph import local_name

REPEATED, PERSONAL = "text of a restricted data set", "personal data"


class Removal(NamedTuple):
    """A text that does not go out, and where it stood."""

    what: str  # the sort of thing
    iri: str  # of the record, or of a term or category
    field: str  # the part of the record, and the field in it
    text: str


def removal(what: str, subject: str, predicate: str, text: str) -> Removal:
    """A removal from the statement with this subject and predicate, both in N-Triples."""
    iri, _, part = subject.strip("<>").partition("#")
    return Removal(what, iri, "/".join(filter(None, (part, local_name(predicate)))), text)
