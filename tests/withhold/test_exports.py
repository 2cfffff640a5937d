import pytest

from lcigraph.lift.enrich.core import access_of
from lcigraph.model.access import restriction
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
