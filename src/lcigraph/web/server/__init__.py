"""The server behind `serve`: pages, downloads and the SPARQL endpoint. Start at `app`."""
