"""Look up an entry of ISO/TS 14048 in owlready2, without a network."""

import lcigraph

world = lcigraph.load_ontology()
entry = world["https://w3id.org/lcigraph/iso14048#receivingEnvironment"]
print(entry.label.en.first(), "/", entry.label.fr.first())
print("belongs to:", entry.domain[0].name)
