"""Read process documentations that people write in the `iso:` vocabulary, with any IRIs or none.

Each becomes a record under lcigraph's IRIs. What is said of other things stays in the graph, under
their own IRIs. A subject that no documentation leads to is called a stray.

A *documentation* is the description of one process. Its *root* is its top node, and its *parts* are
the nodes below that, such as exchanges. A *term* is an IRI, a blank node or a literal, written as
in N-Triples.
"""

from collections.abc import Iterator

from lcigraph.errors import InputError
from lcigraph.formats.iso14048.rdf_documentation import RdfDocumentation, leads_to_part
from lcigraph.formats.iso14048.rdf_values import access_fields
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import is_restricted
from lcigraph.lift.enrich.extensions import access_in
from lcigraph.model.access import restriction
from lcigraph.model.annex import documentation_class
from lcigraph.model.fields import NodeClass
from lcigraph.model.namespaces import ISO, expand
from lcigraph.model.ntriples import TYPE
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import Document
from lcigraph.read.rdf_graph import Graph, Statement, is_blank, statements_in
from lcigraph.wording import counted


def read_graph(
    graph: Graph, document: Document, context: Context
) -> Iterator[list[Statement] | InputError]:
    """Take the documentations out of the graph, and yield each record's statements and warnings."""
    roots = dict.fromkeys(
        statement.subject for statement in graph if _shows_a_documentation(statement)
    )
    if not roots:
        return
    graph.unroll({f"<{field.iri}>" for field in vocabulary("iso14048").fields})
    parts, mentioned = _parts(graph, roots)
    names = graph.name(_in_need_of_iris(graph, parts, mentioned))
    nested = {names[root] for root in roots if root in names}
    roots = {names.get(root, root): None for root in roots}
    parts = {names.get(part, part) for part in parts}
    reached = graph.reached(parts)
    strays = sorted(graph.about.keys() - reached.keys())
    yield from _unlinked(graph, strays, document)

    def read(root: str) -> RdfDocumentation:
        return RdfDocumentation(graph, root, roots, document, context)

    inheriting = _restricted_by_strays(graph, strays, roots)
    restricted = _restricted_roots(map(read, roots), nested, inheriting) if strays or nested else []
    shared: set[str] = set()
    for root in roots:
        documentation = read(root)
        record = documentation.record
        if root in inheriting:
            record.add(record.core, "restriction", "stands inside something restricted")
        if root in restricted[:1]:  # the strays may be about it, so they are withheld with it
            documentation.keep_links(f"<{expand('dcterms:relation')}>", strays)
        yield documentation.statements()
        shared |= record.shared
    graph.remove([*parts, *filter(is_blank, reached)])
    graph.add(statements_in("".join(sorted(shared))))


def _shows_a_documentation(statement: Statement) -> bool:
    root = documentation_class()
    return statement.predicate in root.by_predicate or statement[1:3] == (TYPE, f"<{root.iri}>")


def _parts(graph: Graph, roots: dict[str, None]) -> tuple[set[str], set[str]]:
    """Return the documentations with all their parts, and the other terms that those point at."""
    roles: list[tuple[str, NodeClass]] = [(root, documentation_class()) for root in roots]
    seen, mentioned = set(roles), set()
    for subject, node_class in roles:
        for statement in graph.about.get(subject, ()):
            field = node_class.by_predicate.get(statement.predicate)
            if not (field and field.part and leads_to_part(graph, statement, roots)):
                mentioned.add(statement.term)
            elif (role := (statement.term, field.part)) not in seen:
                seen.add(role)
                roles.append(role)
    return {subject for subject, _ in roles}, mentioned


def _in_need_of_iris(graph: Graph, parts: set[str], mentioned: set[str]) -> set[str]:
    """Return the nodes that need an IRI if they are blank.

    A blank node can stay blank only inside one record. These lie outside all documentations, or are
    reached from outside, or are parts that something else points at too.
    """

    def is_further(term: str) -> bool:
        return is_blank(term) and term not in parts

    inside = graph.reached(mentioned, is_further)
    outside = graph.about.keys() - parts - inside.keys()
    pointed_at = {statement.term for subject in outside for statement in graph.about[subject]}
    below = graph.reached(pointed_at, is_further)
    mentioned = mentioned | {
        statement.term for statement in graph if statement.subject not in parts
    }
    return {*outside, *below, *(mentioned & parts)}


def _restricted_by_strays(graph: Graph, strays: list[str], roots: dict[str, None]) -> set[str]:
    """Return the documentations that a stray restricts: those that it names, or else all."""
    restricted: set[str] = set()
    for statements in map(graph.said, strays):
        if restriction(access_in(access_fields(graph, statements))):
            restricted.update([link.term for link in statements if link.term in roots] or roots)
    return restricted


def _restricted_roots(
    documentations: Iterator[RdfDocumentation], nested: set[str], inheriting: set[str]
) -> list[str]:
    """Return the restricted documentations, and add those nested in them to `inheriting`.

    `nested` has the documentations that had no IRI of their own.
    """
    restricted, inner = [], {}
    for documentation in documentations:
        inner[documentation.root] = nested.intersection(
            statement.term for statement in documentation.further
        )
        if documentation.root in inheriting or is_restricted(documentation.record):
            restricted.append(documentation.root)
    above = set(restricted)
    while above := {root for outer in above for root in inner[outer]} - inheriting:
        inheriting |= above
    return restricted


def _unlinked(graph: Graph, strays: list[str], document: Document) -> Iterator[InputError]:
    """Warn of strays with `iso:` fields. Most likely a link to them was forgotten or misspelt."""
    unlinked = [
        stray
        for stray in strays
        if any(statement.predicate[1:].startswith(ISO) for statement in graph.about[stray])
    ]
    if unlinked:
        with_own_iri = (stray for stray in unlinked if not stray.startswith("<urn:lcigraph:"))
        named = next((f", such as {stray}" for stray in with_own_iri), "")
        cause = (
            f"no documentation leads to {counted(len(unlinked), 'node')} with iso: fields{named}. "
            "What is said there is kept, but counts for no process"
        )
        yield InputError(document.name, cause)
