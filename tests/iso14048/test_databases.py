"""Every process of a real database keeps its ISO layer through our XML."""

import hashlib

import pytest

from iso_layer import exported, statements
from lcigraph.formats.iso14048 import writer as iso14048
from lcigraph.lift.settings import Settings
from lcigraph.run import Run
from support import reference, tiangong

pytestmark = pytest.mark.database


def _digests(records, context):
    return {
        record.iri: hashlib.sha256("\n".join(sorted(statements(record))).encode()).digest()
        for record in records
        if record.iso
    }


def layers(source):
    with Run([source], Settings(collection="db")) as run:
        found = {iri: digest for group in run.map(_digests) for iri, digest in group.items()}
    assert not run.problems
    return found


@pytest.mark.parametrize(
    ("name", "processes"), [("uslci-ecospold1", 639), ("uslci-ecospold2", 767), ("tiangong", 3617)]
)
def test_every_process_keeps_its_iso_layer(tmp_path, name, processes):
    source = tiangong() if name == "tiangong" else reference(f"data/{name}.zip")
    before = layers(source)
    after = layers(exported(iso14048, [source], tmp_path / "out.zip", collection="db"))
    assert len(before) == processes
    assert [iri for iri in before if before[iri] != after.get(iri)] == []
    assert len(after) == processes
