"""An input that gives nothing any more does not leave its collection behind in silence."""

import shutil

import pytest

from support import ROOT, lcigraph

CASE = ROOT / "tests" / "cases" / "stores" / "reload-keeps-emptied-folder"


@pytest.mark.parametrize(
    ("given", "collection", "spoil"),
    [
        ("b", "b", lambda folder: (folder / "b" / "p.xml").unlink()),
        ("b", "b", lambda folder: (folder / "b" / "p.xml").write_text("<processDataSet")),
        ("b.zip", "b", lambda folder: (folder / "b.zip").write_bytes(b"PK")),
        ("b/p.xml", "files", lambda folder: (folder / "b" / "p.xml").write_text("<")),
    ],
    ids=["emptied", "unreadable", "broken zip", "loose file"],
)
def test_the_load_says_that_the_collection_stays(tmp_path, given, collection, spoil):
    folder = shutil.copytree(CASE, tmp_path / "case")
    shutil.make_archive(folder / "b", "zip", folder / "b")
    command = "load", "a", given, "--store", "s"
    assert lcigraph(*command, cwd=folder).returncode == 0
    spoil(folder)
    again = lcigraph(*command, cwd=folder)
    assert again.returncode == 1
    assert f"gave no data set for the collection {collection}, which stays" in again.stderr
    assert f"\n{collection} " in lcigraph("collections", "--store", "s", cwd=folder).stdout
