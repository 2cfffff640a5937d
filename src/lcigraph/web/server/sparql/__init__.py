"""A read-only SPARQL 1.1 endpoint, whose queries run in processes that can be killed."""

from lcigraph.web.server.sparql.endpoint import SparqlEndpoint
from lcigraph.web.server.sparql.messages import Limits

__all__ = ["Limits", "SparqlEndpoint"]
