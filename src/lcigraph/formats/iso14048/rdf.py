"""Documentations that people write in the `iso:` vocabulary, under any IRIs or none.

Each becomes a record. What is said of other things stays in the graph, under their own IRIs.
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
    roots = dict.fromkeys(one.subject for one in graph if _shows_a_documentation(one))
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

    inheriting = _closed_by(graph, strays, roots)
    closed = _restricted(map(read, roots), nested, inheriting) if strays or nested else []
    shared: set[str] = set()
    for root in roots:
        found = read(root)
        if root in inheriting:
            found.record.add(found.record.core, "restriction", "stands inside something restricted")
        if root in closed[:1]:  # they may be about it, and so are withheld with it
            found.keep_links(f"<{expand('dcterms:relation')}>", strays)
        yield found.statements()
        shared |= found.record.shared
    graph.remove([*parts, *filter(is_blank, reached)])
    graph.add(statements_in("".join(sorted(shared))))


def _shows_a_documentation(one: Statement) -> bool:
    root = documentation_class()
    return one.predicate in root.by_predicate or one[1:3] == (TYPE, f"<{root.iri}>")


def _parts(graph: Graph, roots: dict[str, None]) -> tuple[set[str], set[str]]:
    """The documentations with all their parts, and what else those point at."""
    roles: list[tuple[str, NodeClass]] = [(root, documentation_class()) for root in roots]
    seen, mentioned = set(roles), set()
    for subject, node_class in roles:
        for one in graph.about.get(subject, ()):
            field = node_class.by_predicate.get(one.predicate)
            if not (field and field.part and leads_to_part(graph, one, roots)):
                mentioned.add(one.term)
            elif (role := (one.term, field.part)) not in seen:
                seen.add(role)
                roles.append(role)
    return {subject for subject, _ in roles}, mentioned


def _in_need_of_iris(graph: Graph, parts: set[str], mentioned: set[str]) -> set[str]:
    """The blank nodes that no record can keep to itself, since something else points at them."""

    def is_further(term: str) -> bool:
        return is_blank(term) and term not in parts

    inside = graph.reached(mentioned, is_further)
    outside = graph.about.keys() - parts - inside.keys()
    pointed_at = {one.term for subject in outside for one in graph.about[subject]}
    below = graph.reached(pointed_at, is_further)
    mentioned = mentioned | {one.term for one in graph if one.subject not in parts}
    return {*outside, *below, *(mentioned & parts)}


def _closed_by(graph: Graph, strays: list[str], roots: dict[str, None]) -> set[str]:
    """A restriction on something else counts for those that it names, or else for all."""
    closed: set[str] = set()
    for said in map(graph.said, strays):
        if restriction(access_in(access_fields(graph, said))):
            closed.update([one.term for one in said if one.term in roots] or roots)
    return closed


def _restricted(
    found: Iterator[RdfDocumentation], nested: set[str], inheriting: set[str]
) -> list[str]:
    """Those that had no IRI, and stand inside one of these, join the inheriting."""
    closed, inner = [], {}
    for one in found:
        inner[one.root] = nested.intersection(said.term for said in one.further)
        if one.root in inheriting or is_restricted(one.record):
            closed.append(one.root)
    above = set(closed)
    while above := {root for outer in above for root in inner[outer]} - inheriting:
        inheriting |= above
    return closed


def _unlinked(graph: Graph, strays: list[str], document: Document) -> Iterator[InputError]:
    """Most likely a link to them was forgotten or misspelt."""
    ours = [s for s in strays if any(one.predicate[1:].startswith(ISO) for one in graph.about[s])]
    if ours:
        named = next((f", such as {s}" for s in ours if not s.startswith("<urn:lcigraph:")), "")
        cause = (
            f"no documentation leads to {counted(len(ours), 'node')} with iso: fields{named}. "
            "What is said there is kept, but counts for no process"
        )
        yield InputError(document.name, cause)
