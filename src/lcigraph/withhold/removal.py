"""The note of one text that was taken out, for the list that `--list-withheld` writes."""

from typing import NamedTuple

from lcigraph.read.rdf_graph import local_name

REPEATED, PERSONAL = "text of a restricted data set", "personal data"


class Removal(NamedTuple):
    """A text that does not go out, and where it stood."""

    what: str  # REPEATED or PERSONAL; in the list, also what happened to a whole record
    iri: str  # of the record, or of a term or category
    field: str  # the part of the record, and the field in it
    text: str


def removal(what: str, subject: str, predicate: str, text: str) -> Removal:
    """Return a removal from the statement with this subject and predicate, both in N-Triples."""
    iri, _, part = subject.strip("<>").partition("#")
    return Removal(what, iri, "/".join(filter(None, (part, local_name(predicate)))), text)
