"""A read-only SPARQL 1.1 endpoint, whose queries run in processes that can be killed."""

from lcigraph.web.sparql.endpoint import SparqlEndpoint
from lcigraph.web.sparql.messages import Limits

__all__ = ["Limits", "SparqlEndpoint"]
