"""What is said beside a restricted documentation is withheld with it."""

import pytest

from handwritten import documentation, emission, turtle
from releasing import WAYS, released
from support import nquads

pytestmark = pytest.mark.usefixtures("stores_without_the_ontology")

OPEN = documentation(":bakery", "Bakery", more="dct:publisher :press ;")
PRESS = ':press foaf:name "Open Press" .'
ways = pytest.mark.parametrize("way", WAYS)


@ways
def test_further_statements_go_with_their_documentation(tmp_path, way):
    secret = documentation(
        ":secret1",
        "Secret2",
        more="""rdfs:label "Secret3" ; dct:creator :secret4, [ foaf:name "Secret5" ] ;
            dct:publisher :press ;""",
        about="iso:technology [ iso:processContents [ iso:includedProcess _:inner ] ]",
        admin='iso:accessRestrictions "Confidential"',
        exchanges=emission(unit=":secret6"),
    )
    others = """:secret4 :site [ :town "Secret7" ] . :secret6 rdfs:label "Secret8" .
        :review :of :secret1 ; :says "Secret9" . [] :says "Secret10" ."""
    turtle(tmp_path / "b", OPEN, PRESS, secret, others, documentation("_:inner", "Secret11"))
    text = released(way, tmp_path / "b")
    assert "Bakery" in text
    assert "Open Press" in text
    assert "secret" not in text.lower()
    everything = released(way, tmp_path / "b", include_restricted=True).lower()
    assert [n for n in range(1, 12) if f"secret{n}" not in everything] == []


def test_also_when_several_collections_share_a_file(tmp_path):
    closed = documentation(more="dct:creator :who ;", admin='iso:accessRestrictions "Secret"')
    turtle(tmp_path / "a", documentation(":mill", "Mill"))
    turtle(tmp_path / "b", closed, ':who foaf:name "Secret" .', OPEN, PRESS)
    (tmp_path / "all.nq").write_bytes(nquads(tmp_path / "a", tmp_path / "b"))
    text = released("files", tmp_path / "all.nq")
    assert ("Open Press" in text, "Secret" in text) == (True, False)


RIGHTS = "http://publications.europa.eu/resource/authority/access-right"


@pytest.mark.parametrize(
    ("said", "is_open"),
    [
        ('dct:accessRights "Members only"', False),
        (f"dct:accessRights <{RIGHTS}/NON_PUBLIC>", False),
        ('dct:accessRights [ rdfs:label "Confidential" ]', False),
        ('iso:accessRestriction "Confidential"', False),
        ('iso:accessRestrictions "Not for publication"', False),
        ('rdfs:comment "Confidential"', False),
        ("dct:license :eula", False),
        (f"dct:accessRights <{RIGHTS}/PUBLIC>", True),
        ("dct:license <https://creativecommons.org/licenses/by/4.0/>", True),
        ("dct:license <http://opendatacommons.org/licenses/odbl/1.0/>", True),
        ("dct:license <https://spdx.org/licenses/CC0-1.0>", True),
    ],
)
def test_a_restriction_counts_in_any_vocabulary(tmp_path, said, is_open):
    file = turtle(tmp_path / "in", OPEN, documentation(more=f"{said} ;"))
    assert ("Kiln" in released("rdf", file.parent)) == is_open


@pytest.mark.parametrize(("names", "is_open"), [("", False), ("; dct:hasPart :kiln", True)])
def test_also_one_on_the_file_or_on_what_holds_it(tmp_path, names, is_open):
    turtle(tmp_path, documentation(), OPEN, f'<> dct:accessRights "Confidential" {names} .')
    turtle(tmp_path, documentation(":mill", "Mill"), name="other.ttl")
    text = released("files", tmp_path)
    assert ("Bakery" in text, "Kiln" in text, "Confidential" in text) == (is_open, False, False)


@pytest.mark.parametrize("rights", ['"Confidential"', f"<{RIGHTS}/RESTRICTED>"])
def test_also_one_that_is_added_to_our_own_record(tmp_path, rights):
    data = nquads(turtle(tmp_path, documentation(), OPEN)).decode()
    added = f"{data.split()[0]} <http://purl.org/dc/terms/accessRights> {rights} .\n"
    (tmp_path / "edited.nq").write_text(data + added, "utf-8")
    text = released("files", tmp_path / "edited.nq")
    assert ("Bakery" in text, "Kiln" in text) == (True, False)


@ways
@pytest.mark.parametrize(
    "contact",
    [
        "foaf:mbox <mailto:desk55501@works.example>",
        "foaf:phone <tel:+30-210-55501-00>",
        '<https://schema.org/telephone> "210 55501 00"',
        'rdfs:comment "Write to desk55501@works.example"',
    ],
)
def test_personal_data_in_further_statements(tmp_path, way, contact):
    for number, pieces in enumerate(
        [
            [documentation(more=f"dct:creator [ {contact} ] ;")],
            [documentation(more="dct:creator :desk ;"), f":desk {contact} ."],
        ]
    ):
        folder = turtle(tmp_path / f"in{number}", *pieces).parent
        text = released(way, folder, without_personal_data=True)
        assert ("Kiln" in text, "55501" in text) == (True, False)
