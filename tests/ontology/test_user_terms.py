"""`--terms FILE.ttl`: terms and schemes of the user's own."""

import pytest

from support import EXAMPLE, ROOT, lcigraph, select

TERMS = ROOT / "examples" / "terms.ttl"
HEAD = """@prefix : <https://example.org/terms/> .
@prefix iso: <https://w3id.org/lcigraph/iso14048#> .
@prefix lci: <https://w3id.org/lcigraph/core#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
"""


def convert(tmp_path, *options):
    output = tmp_path / "out.nq"
    return lcigraph("convert", EXAMPLE, "-o", output, *options), output


def values(output, field):
    query = (
        f"SELECT DISTINCT ?notation ?term {{ ?x {field} ?term . ?term skos:notation ?notation }}"
    )
    return dict(select(output.read_bytes(), query))


def test_without_terms_an_unknown_value_becomes_a_term_of_the_collection(tmp_path):
    _, output = convert(tmp_path)
    assert values(output, "iso:areaName")["RER"] == "https://example.org/lci/bakery/term/Area/RER"


def test_the_example_adds_a_term_and_a_scheme(tmp_path):
    result, output = convert(tmp_path, "--terms", TERMS)
    assert result.returncode == 0, result.stderr
    assert values(output, "iso:amountName")["Log-normal"] == "https://example.org/terms/logNormal"
    assert values(output, "iso:areaName")["RER"] == "https://example.org/terms/europe"


def test_a_value_is_found_by_any_label_and_takes_the_terms_notation(tmp_path):
    terms = tmp_path / "terms.ttl"
    terms.write_text(
        HEAD + ':t skos:inScheme iso:AmountNameScheme ; skos:notation "LN" ; '
        'skos:altLabel "LOG NORMAL" .'
    )
    _, output = convert(tmp_path, "--terms", terms)
    assert values(output, "iso:amountName")["LN"] == "https://example.org/terms/t"


@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        (':t skos:inScheme iso:DirectionScheme ; skos:prefLabel "Sideways" .', "closed list"),
        (
            ':s lci:extends iso:DirectionScheme . :t skos:inScheme :s ; skos:prefLabel "Up" .',
            "closed list",
        ),
        (":t skos:inScheme iso:GroupScheme .", "has no skos:prefLabel"),
        (':t skos:prefLabel "Alone" .', "adds no term"),
        (":t skos:inScheme", "not valid RDF"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, statements, cause):
    terms = tmp_path / "mine.ttl"
    terms.write_text(HEAD + statements)
    result, output = convert(tmp_path, "--terms", terms)
    assert result.returncode == 2
    assert "mine.ttl" in result.stderr
    assert cause in result.stderr
    assert not output.exists()
