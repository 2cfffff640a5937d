"""A read-only SPARQL 1.1 endpoint, whose queries run in processes that can be killed.

Start at `endpoint.py`. It reads a request with `request.py`, and `query_pool.py` hands that to a
process that runs `worker.py`.
"""

from lcigraph.web.server.sparql.endpoint import SparqlEndpoint
from lcigraph.web.server.sparql.messages import Limits

__all__ = ["Limits", "SparqlEndpoint"]
