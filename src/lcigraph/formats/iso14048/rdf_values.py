"""Read RDF that a person or another program wrote in the `iso:` vocabulary, value by value.

The object of a statement (a literal, an IRI or a node) becomes the value of an ISO field. This
module also finds what such RDF says of licences and access, in any vocabulary.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lcigraph.lift.enrich.extensions import UnknownField
from lcigraph.lift.record import Note, Record
from lcigraph.model.access import Access, field_sort, restriction
from lcigraph.model.fields import Field
from lcigraph.model.iris import segment_text
from lcigraph.model.namespaces import HOME, ISO, SKOS, XSD, expand, prefixed
from lcigraph.model.ntriples import datatype_of, parse_literal
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, best_text
from lcigraph.read.rdf_graph import Graph, Statement, is_blank, local_name

_NUMBERS = re.compile(rf"{XSD}(double|float|decimal|int|long|short|\w*[iI]nteger)")
_LABELS = (
    *(f"<{SKOS}{name}>" for name in ("notation", "prefLabel")),
    *(f"<{expand(name)}>" for name in ("rdfs:label", "dcterms:title", "rdf:value")),
    "<http://xmlns.com/foaf/0.1/name>",
    *(f"<{scheme}://schema.org/name>" for scheme in ("http", "https")),
)


class Reading(NamedTuple):
    """The outcome of reading one value: notes on how it was written, and whether a link is lost."""

    notes: Sequence[Note] = ()
    # The object was a node, but the field got a text, another IRI or nothing. The caller then keeps
    # the link as rdfs:seeAlso.
    loses_link: bool = False


def read_value(
    record: Record, graph: Graph, node: Node, field: Field, statement: Statement
) -> Reading:
    """Add a statement's object to the node, converted to what the field holds."""
    if statement.term.startswith('"'):
        return _read_literal(record, node, field, statement)
    iri, codes = statement.term.strip("<>"), field.terms
    if codes and not is_blank(statement.term) and (codes.is_closed or iri.startswith(ISO)):
        code = codes.by_iri.get(iri)  # the shapes refuse any other
        value = field.code(code.value if code else local_name(iri), iri, statement.number)
        node.values.setdefault(field.key, []).append(value)
        return Reading()
    if field.is_link:
        text = _flow(record, iri) if not is_blank(statement.term) else ""
    elif codes and (known := record.context.user_terms.by_iri.get(iri)):
        text = known.notation
    else:
        text = _number_of(graph, statement.term) or _label(graph, statement.term)
        if not (text or is_blank(statement.term)):
            text = segment_text(local_name(iri)) if codes else iri
    record.add(node, field.key, text, origin=statement.number)
    if any(value.iri == iri for value in node.get(field.key)):
        return Reading()
    if text and (codes or field.is_link):
        return Reading(loses_link=True)
    if text:
        message = f'This field holds no links, so the link is read as "{text}". Write it so.'
        return Reading([_note(node, field, message)], loses_link=True)
    message = "A node with no label stands here for a value, and is not read. Give the value."
    return Reading([Note("iso14048/type", node, field.path, message)], loses_link=True)


def _read_literal(record: Record, node: Node, field: Field, statement: Statement) -> Reading:
    assert field.datatype
    written, language = parse_literal(statement.term)
    text, stated, wanted = written.strip(), datatype_of(statement.term), field.datatype.xsd
    is_number = bool(_NUMBERS.fullmatch(stated) and _NUMBERS.fullmatch(wanted))
    if not text:
        return Reading()
    if field.is_link:
        text = record.iris.data_set("flow", text)
    # Each syntax and each tool spells a number in its own way.
    elif is_number and (number := Value(text).number) is not None and not text.isdigit():
        text = shortest(number)
    record.add(node, field.key, text, language.partition("--")[0], statement.number)
    value = field.value(text)
    if value.is_code:
        advice = f"is text, and is read as the term {prefixed(value.iri)}. Write it so."
    elif value.text != text:
        message = f'"{text}" is read as "{value.text}". Write it so.'
        return Reading([_note(node, field, message, text, value.text)])
    elif value.is_typed and stated != wanted and not is_number:
        advice = f"is read as an {prefixed(wanted)}. Give it that type."
    elif stated and not wanted:
        advice = "is read as text. Put it in quotation marks, with no type."
    else:
        return Reading()
    return Reading([_note(node, field, f'"{text}" {advice}', text)])


def _note(node: Node, field: Field, message: str, written: str = "", read: str = "") -> Note:
    return Note("iso14048/spelling", node, field.path, message, None, written, read)


def _flow(record: Record, iri: str) -> str:
    """Return a flow's IRI: from its id if it is lcigraph's under any base, else from its IRI."""
    above, _, last = iri.rpartition("/")
    return record.iris.data_set("flow", segment_text(last) if above.endswith("/flow") else iri)


def _text(terms: Iterable[str]) -> str:
    return best_text([Value(*parse_literal(term)) for term in terms if term[0] == '"']).strip()


def _label(graph: Graph, term: str) -> str:
    """Return a node's label. A node with `iso:` fields gives none, since it may be restricted."""
    if any(statement.predicate.startswith(f"<{ISO}") for statement in graph.about.get(term, ())):
        return ""
    return next(filter(None, (_text(graph.terms(term, name)) for name in _LABELS)), "")


def _number_of(graph: Graph, term: str) -> str:
    """Return the id of a process or an exchange, by which a product system (1.1.6.4) names it."""
    numbers = graph.terms(term, f"<{ISO}inputOrOutputNumber>")
    for part in graph.terms(term, f"<{ISO}administrativeInformation>"):
        numbers += graph.terms(part, f"<{ISO}identificationNumber>")
    return _text(numbers)


def access_fields(graph: Graph, statements: Iterable[Statement]) -> Iterator[UnknownField]:
    """Yield each statement as a name and a text, to be searched for access restrictions."""
    for statement in statements:
        name = local_name(statement.predicate)
        if statement.term.startswith('"'):
            yield UnknownField(name, *parse_literal(statement.term))
        elif field_sort(name) and not statement.term.startswith(f"<{HOME}"):
            yield UnknownField(name, _words_for(graph, statement.term))


def _words_for(graph: Graph, term: str) -> str:
    """Return words for a licence or a right: its label, or its IRI, or the name in that IRI.

    Words that are known to mean open access are preferred.
    """
    iri = "" if is_blank(term) else term[1:-1]
    steps = [step for step in re.split("[/#]", iri) if re.search("[A-Za-z]{2}", step)]
    name = segment_text(steps[-1]).replace("_", " ") if steps else ""
    label = _label(graph, term)
    candidates = [label] if label else []
    candidates += filter(None, (iri, name))
    open_texts = (text for text in candidates if not restriction(Access(terms=[(text, "")])))
    return next(open_texts, label or iri or "stated in a node of its own")
