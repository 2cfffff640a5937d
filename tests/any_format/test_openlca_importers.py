"""What openLCA's importers need, by their source in GreenDelta/olca-modules."""

import json
from xml.etree import ElementTree

import ilcd_xml
import olca_judge
from conversions import documentation, export, flow
from support import ROOT

CASES = ROOT / "tests/cases/exports"
OLCA = "{http://openlca.org/ilcd-extensions}"
MASS, KILOGRAM = (f"00000000-0000-4000-8000-00000000000{digit}" for digit in "23")


def only_file(folder):
    (path,) = folder.iterdir()
    return ElementTree.parse(path)


def test_an_avoided_product_has_the_attributes_beside_which_it_is_heeded(tmp_path):
    export("ilcd", out := tmp_path / "out", CASES / "ilcd-export-avoided-product-in-openlca/db")
    feed = only_file(out / "processes").findall(".//{*}exchange")[2]
    names = ("avoidedProduct", "unitId", "propertyId", "amount")
    assert [feed.get(OLCA + name) for name in names] == ["true", KILOGRAM, MASS, "3"]
    group = ElementTree.parse(out / "unitgroups/00000000-0000-4000-8000-000000000001.xml")
    assert group.find(".//{*}unit").get(f"{OLCA}unitId") == KILOGRAM
    assert only_file(out / "lciamethods").findtext(".//{*}methodology") == "db"
    assert all(map(ilcd_xml.is_valid, ilcd_xml.files(out).values()))


def test_uncertainty_in_ilcd_sends_openlcas_users_to_its_own_format(tmp_path):
    said = export("ilcd", tmp_path / "out", CASES / "ilcd-export-uncertainty-in-openlca/db")
    for text in said, (tmp_path / "out/conversion-summary.txt").read_text("utf-8"):
        assert "use --to olca for openLCA (2)" in text


def test_a_long_url_moves_and_the_package_states_its_schema(tmp_path):
    said = export("olca", tmp_path / "out", CASES / "olca-export-past-importer-limits/source.xml")
    assert "URLs too long for openLCA" in said
    ((_, source),) = olca_judge.data_sets(tmp_path / "out")
    assert "url" not in source
    assert f"https://example.org/report?key={'a' * 300}" in source["description"]
    assert json.loads((tmp_path / "out/openlca.json").read_bytes()) == {"schemaVersion": 2}


def test_long_texts_are_cut_and_stand_whole_in_an_attachment(tmp_path):
    remark, name = "🌍" * 40_000, "n" * 3000  # Java counts the first as 80,000 characters
    inside = f"<documentation><data_treatment>{remark}</data_treatment></documentation>"
    source = documentation(tmp_path / "in", "Mill", flow(name, inside=inside))
    assert "texts too long for openLCA" in export("olca", tmp_path / "out", source)
    assert olca_judge.check(tmp_path / "out") == set()
    files = [data for _, data in olca_judge.data_sets(tmp_path / "out")]
    assert max(len(data["name"]) for data in files) == 2048
    (process,) = (data for data in files if "exchanges" in data)
    assert process["exchanges"][1]["description"] == "🌍" * 32_767 + "…"
    attachment = tmp_path / "out/bin/processes" / process["@id"] / "long-texts.txt"
    assert remark in attachment.read_text("utf-8")


def test_the_terminal_names_all_that_is_not_carried(tmp_path):
    said = export("olca", tmp_path / "out", ROOT / "examples/ecospold1")
    lost = (tmp_path / "out/conversion-summary.txt").read_text("utf-8").split("Not carried")[-1]
    items = [line.strip() for line in lost.splitlines()[1:]]
    assert len(items) > 6
    assert [item for item in items if item not in said] == []
