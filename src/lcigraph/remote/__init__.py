"""SPARQL servers: asking them, and pushing collections to them."""
