"""The formats of results, and the choice among them by an Accept header."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import pyoxigraph as ox


class ResultFormat(NamedTuple):
    """A format of query results. `name` is what the URL parameter `format` calls it."""

    name: str
    media_type: str
    syntax: ox.QueryResultsFormat | ox.RdfFormat


_RESULTS, _RDF = ox.QueryResultsFormat, ox.RdfFormat
# Best first. The later ones are other names that clients ask by.
TABLE_FORMATS = (
    ResultFormat("json", "application/sparql-results+json", _RESULTS.JSON),
    ResultFormat("xml", "application/sparql-results+xml", _RESULTS.XML),
    ResultFormat("csv", "text/csv", _RESULTS.CSV),
    ResultFormat("tsv", "text/tab-separated-values", _RESULTS.TSV),
    ResultFormat("json", "application/json", _RESULTS.JSON),
    ResultFormat("xml", "application/xml", _RESULTS.XML),
)
GRAPH_FORMATS = (
    ResultFormat("turtle", "text/turtle", _RDF.TURTLE),
    ResultFormat("ntriples", "application/n-triples", _RDF.N_TRIPLES),
    ResultFormat("jsonld", "application/ld+json", _RDF.JSON_LD),
    ResultFormat("xml", "application/rdf+xml", _RDF.RDF_XML),
    ResultFormat("n3", "text/n3", _RDF.TURTLE),
    ResultFormat("json", "application/json", _RDF.JSON_LD),
    ResultFormat("xml", "application/xml", _RDF.RDF_XML),
)
_QUALITY = re.compile(r";\s*q\s*=\s*([01](?:\.[0-9]*)?|\.[0-9]+)\s*(?:;|$)")


def qualities_in(header: str) -> dict[str, float]:
    """Return the weight of each item of an Accept or Accept-Encoding header, in lower case."""
    qualities: dict[str, float] = {}
    for item in header.lower().split(","):
        stated = _QUALITY.search(item)
        qualities.setdefault(item.partition(";")[0].strip(), float(stated[1]) if stated else 1)
    return qualities


def takes_gzip(accept_encoding: str) -> bool:
    """Tell whether a client accepts gzip, and likes it no less than no coding.

    See RFC 9110, 12.5.3.
    """
    qualities = qualities_in(accept_encoding)
    others = qualities.get("*", 0)
    gzip = qualities.get("gzip", qualities.get("x-gzip", others))
    return gzip > 0 and gzip >= qualities.get("identity", others)


def preferred(accept: str, offered: Sequence[str]) -> str | None:
    """Return the offered media type that the client likes best (RFC 9110), or None for none."""
    qualities = qualities_in(accept.strip() or "*/*")

    def rank(media_type: str) -> tuple[float, int]:
        for breadth, pattern in enumerate((media_type, media_type.split("/")[0] + "/*", "*/*")):
            if pattern in qualities:
                return qualities[pattern], -breadth
        return 0, 0

    best = max(offered, key=rank)
    return best if rank(best)[0] else None


def chosen_format(
    formats: Sequence[ResultFormat], accept: str, name: str = ""
) -> ResultFormat | None:
    """Return the format to answer in, or None if the client takes none of them.

    A `name` from the URL narrows the choice, and wins over the Accept header.
    """
    named = [option for option in formats if name.lower() in (option.name, option.media_type)]
    media_type = preferred(accept, [option.media_type for option in named or formats])
    fitting = [option for option in formats if option.media_type == media_type]
    return next(iter(fitting + named), None)
