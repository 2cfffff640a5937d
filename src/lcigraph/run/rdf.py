"""Cut an RDF file into records, each one version of one data set.

Records that lcigraph wrote are recognised by their type and IRI. The other statements go to the
formats that read foreign RDF, which may make further records of them.
"""

from collections.abc import Iterator

from lcigraph.errors import InputError
from lcigraph.lift.context import Context
from lcigraph.lift.format import RdfReader, readers
from lcigraph.model.iris import DEFAULT_BASE, Iris, segment
from lcigraph.read.documents import Document
from lcigraph.read.rdf import parse_rdf
from lcigraph.read.rdf_graph import Graph, Statement
from lcigraph.read.rdf_split import split_rdf


def rdf_pieces(
    document: Document, syntax: str, context: Context, warnings: list[InputError]
) -> tuple[list[tuple[str, Document]], dict[Iris, set[str]]]:
    """Return the kind and the document of each record, and each collection's other statements."""
    if syntax == "trig" and document.name.lower().endswith((".nq", ".nq.gz")):
        syntax = "nq"  # N-Quads looks like TriG if its first statement has no graph
    document, settings = document._replace(syntax=syntax), context.settings

    def make_records(graph: Graph) -> Iterator[list[Statement]]:
        for reader in readers(RdfReader).values():
            for item in reader.read(graph, document, context):
                if isinstance(item, InputError):
                    warnings.append(item)
                else:
                    yield item

    # The base for relative IRIs has the file's name, so <#author> differs from file to file.
    # ".rdf" keeps it from being equal to the IRI of a collection with that name.
    own_iri = f"{settings.base or DEFAULT_BASE}{segment(document.stem)}.rdf"
    quads = parse_rdf(document, syntax, warnings, own_iri)
    base, collection = settings.base, settings.collection
    return split_rdf(document, quads, context.scratch, base, collection, make_records)
