"""The endpoint's SPARQL 1.1 Service Description."""

import pyoxigraph as ox

from lcigraph.export.syntaxes import serialised
from lcigraph.model.namespaces import RDF, STANDARD
from lcigraph.web.server.sparql.media import GRAPH_FORMATS, TABLE_FORMATS
from lcigraph.web.server.sparql.messages import Limits, megabytes

SD = "http://www.w3.org/ns/sparql-service-description#"


def service_description(address: str, limits: Limits, syntax: ox.RdfFormat) -> bytes:
    """Return the RDF that describes the endpoint's features, result formats and limits."""
    service = ox.NamedNode(address)
    formats = dict.fromkeys(offered.syntax.iri for offered in (*TABLE_FORMATS, *GRAPH_FORMATS))
    links = [
        (RDF + "type", SD + "Service"),
        (SD + "endpoint", address),
        (SD + "supportedLanguage", SD + "SPARQL11Query"),
        (SD + "feature", SD + "UnionDefaultGraph"),
        (SD + "defaultEntailmentRegime", "http://www.w3.org/ns/entailment/Simple"),
        *((SD + "resultFormat", iri) for iri in formats),
    ]
    comment = (
        f"Read-only, and without SERVICE. A query is stopped after {limits.seconds:g} seconds or "
        f"{megabytes(limits.result_bytes)} of results. Results are complete, or there are none."
    )
    triples = [ox.Triple(service, ox.NamedNode(p), ox.NamedNode(o)) for p, o in links]
    has_comment = ox.NamedNode(STANDARD["rdfs"] + "comment")
    triples.append(ox.Triple(service, has_comment, ox.Literal(comment, language="en")))
    return serialised(triples, syntax.file_extension, {"sd": SD})
