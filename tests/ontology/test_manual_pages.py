"""The manual's page on SPARQL names what queries need, and its first example sums rightly."""

import re
import shutil

from rdflib import RDF

import lcigraph
from lcigraph.model.namespaces import expand
from ontologies import ontology
from support import EXAMPLE, ROOT, edited

PAGE = (ROOT / "docs" / "graph.md").read_text("utf-8")
FIRST = ROOT / "examples" / "co2-total.rq"


def terms_in(text, prefixes="lci"):
    return set(re.findall(rf"\b(?:{prefixes}):\w+", text))


def test_it_names_every_core_term_of_the_library():
    queries = (path.read_text("utf-8") for path in (ROOT / "queries").rglob("*.rq"))
    used = terms_in("\n".join(queries))
    assert {"lci:flow", "lci:cas", "lci:isReminder"} < used
    assert used - terms_in(PAGE) == set()


def test_the_terms_that_the_manual_names_exist():
    both = PAGE + (ROOT / "docs" / "ontology.md").read_text("utf-8")
    defined = set(map(str, ontology().subjects(RDF.type)))
    assert [name for name in terms_in(both, "lci|iso|ilcd") if expand(name) not in defined] == []


def totals(*inputs):
    return sorted(row["total"] for row in lcigraph.query(FIRST, list(inputs)))


def test_the_first_example_leaves_reminder_flows_out(tmp_path):
    assert f"```sparql\n{FIRST.read_text('utf-8')}```" in PAGE
    of_bread = r"(?=<exchangeDirection>Output</exchangeDirection>\s*<meanAmount>0\.14<)"
    reminded = edited(
        EXAMPLE, tmp_path, of_bread, "<functionType>General reminder flow</functionType>"
    )
    assert totals(EXAMPLE) == [0.071, 0.14, 0.362]
    assert totals(reminded) == [0.071, 0.362]


def test_the_first_example_counts_nothing_twice_in_two_collections(tmp_path):
    copy = shutil.copytree(EXAMPLE, tmp_path / "second")
    assert totals(EXAMPLE, copy) == [0.071, 0.071, 0.14, 0.14, 0.362, 0.362]
