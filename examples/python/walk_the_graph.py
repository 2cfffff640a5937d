"""Read a database into rdflib, and walk from each process to what it emits."""

from pathlib import Path

from rdflib import RDF, Namespace

import lcigraph

LCI = Namespace("https://w3id.org/lcigraph/core#")
ISO = Namespace("https://w3id.org/lcigraph/iso14048#")

graph = lcigraph.to_graph(Path(__file__).parents[1] / "bakery")
for process in sorted(graph.subjects(RDF.type, ISO.DataDocumentation)):
    print(graph.value(process, LCI.name))
    for exchange in sorted(graph.objects(process, LCI.exchange)):
        if (exchange, ISO.group, ISO.Group_Emission) in graph:
            amount = graph.value(exchange, LCI.amount)
            known = "not known" if amount is None else f"{amount} {graph.value(exchange, LCI.unit)}"
            print(f"  {graph.value(exchange, LCI.name)}: {known}")
