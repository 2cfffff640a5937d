"""Turtle says what the N-Triples said, whatever looks like the record's own IRI."""

import pyoxigraph as ox
import pytest

from lcigraph.export import turtle
from lcigraph.model.namespaces import XSD
from lcigraph.model.ntriples import TYPE, literal


@pytest.mark.parametrize("length", [1, 1000])
def test_the_records_iri_is_shortened_only_where_it_is_the_records(length):
    for own in "https://example.org/a/flow/f/1", "https://example.org/b/flow/f/1":
        text = f"see <{own}#part> and <{own}> .\n\0" + "x" * length
        objects = (
            *(f"<{own}{end}>" for end in ("", "#part", "~2", "~2#part", "/more")),
            *(literal(text), literal(text, "en"), literal(text, datatype=XSD + "token")),
            literal("1", datatype=f"{own}#type"),
        )
        ntriples = "".join(
            f"{subject} {predicate} {term} .\n"
            for term in objects
            for subject in objects[:4]
            for predicate in (TYPE, f"<{own}#property>")
        )
        written = turtle.turtle(ntriples, own)
        assert "\n<#part> a <>, <#part>, " in written
        found = ox.parse(turtle.header() + written, ox.RdfFormat.TURTLE)
        assert set(found) == set(ox.parse(ntriples, ox.RdfFormat.N_TRIPLES))
