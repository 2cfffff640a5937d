import pytest

from lcigraph.lift.enrich.core import access_of
from lcigraph.model.access import restriction
from small_systems import making, olca
from support import ROOT, lcigraph, records

pytestmark = pytest.mark.usefixtures("stores_without_the_ontology")


def restricted(path):
    found = [one for one in records(path) if one.iso and restriction(access_of(one.core))]
    return sorted(one.core.text("name") for one in found)


@pytest.mark.parametrize("to", ["iso14048", "spine", "xlsx", "ilcd", "olca"])
def test_a_restriction_outside_its_field_survives_an_export(tmp_path, to):
    stated = ROOT / "tests/cases/leaks/iso-restriction-missed/db"
    assert not lcigraph("export", stated, "--to", to, "-o", tmp_path / "out").returncode
    assert len(restricted(stated)) == 4
    # SPINE's field is Availability, where "None" does not mean "no restrictions".
    doubtful = ["Open first"] * (to == "spine")
    assert restricted(tmp_path / "out") == doubtful + restricted(stated)


@pytest.mark.parametrize("to", ["ilcd", "olca"])
def test_a_calculated_process_stays_held_back_with_a_source_that_was_restricted_later(tmp_path, to):
    closed = {"restrictionsDescription": "Confidential. Do not publish."}
    before = olca(tmp_path / "before" / "db", making("Baking", "Bread", 1))
    after = olca(tmp_path / "db", making("Baking", "Bread", 1, processDocumentation=closed))
    lcigraph("calculate", before, "--process", "Baking", "-o", tmp_path / "chain.ttl")
    lcigraph("export", after, tmp_path / "chain.ttl", "--to", to, "-o", tmp_path / "out")
    assert restricted(tmp_path / "out") == ["Baking", "Baking (with its supply chain)"]
