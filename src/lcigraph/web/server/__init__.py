"""The server behind `serve`: pages, downloads and the SPARQL endpoint.

Start at `app.py`, which routes requests. `listener.py` owns the socket, `answers.py` works out
pages in worker processes, and `sparql/` is the endpoint.
"""
