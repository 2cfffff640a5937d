"""Folders and zips that appear whole, and replace nothing but our own."""

from pathlib import Path

import pytest

from lcigraph.errors import LcigraphError
from lcigraph.export.target import MANIFEST, open_target, safe_name


def write(path, *names, fail=False):
    with open_target(path) as target:
        for name in names:
            target.write(name, name.encode())
        if fail:
            raise KeyboardInterrupt


def tree(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def test_an_earlier_export_is_replaced_whole_but_hidden_entries_stay(tmp_path):
    write(tmp_path / "out", "a/old.xml", "old.xml")
    (tmp_path / "out" / ".git").mkdir()
    (tmp_path / "out" / ".git" / "HEAD").touch()
    (tmp_path / "out" / "a" / "Thumbs.db").touch()
    write(tmp_path / "out", "b/new.xml")
    assert tree(tmp_path).keys() == {"out/b/new.xml", "out/.git/HEAD"}


@pytest.mark.parametrize("earlier", [(), ("a/old.xml",)])
def test_a_folder_with_a_file_of_the_users_is_refused(tmp_path, earlier):
    if earlier:
        write(tmp_path, *earlier)
    (tmp_path / "a").mkdir(exist_ok=True)
    (tmp_path / "a" / "mine.xml").write_text("mine")
    before = tree(tmp_path)
    with pytest.raises(LcigraphError, match=r"a/mine\.xml"):
        write(tmp_path, "new.xml")
    assert tree(tmp_path) == before


@pytest.mark.parametrize("name", ["out", "out.zip"])
def test_a_failure_leaves_things_as_they_were(tmp_path, name):
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / name, "new.xml", fail=True)
    assert not list(tmp_path.iterdir())
    write(tmp_path / name, "old.xml")
    before = tree(tmp_path)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / name, "new.xml", fail=True)
    assert tree(tmp_path) == before


def test_a_failure_while_swapping_is_undone(tmp_path, monkeypatch):
    write(tmp_path / "out", "a.xml", "b.xml")
    before, rename = tree(tmp_path), Path.rename

    def locked(source, destination):
        if source.name == "d.xml":
            raise PermissionError(13, "in use")
        return rename(source, destination)

    monkeypatch.setattr(Path, "rename", locked)
    with pytest.raises(LcigraphError, match="in use"):
        write(tmp_path / "out", "c.xml", "d.xml")
    assert tree(tmp_path) == before


def test_the_working_folder_can_be_the_target(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(Path(), "a.xml")
    assert Path("a.xml").exists()


@pytest.mark.parametrize("names", [["../x"], ["/x"], ["a\\..\\x"], ["C:x"], ["a.xml", "A.xml"]])
def test_names_that_escape_or_clash_are_refused(tmp_path, names):
    with pytest.raises(LcigraphError):
        write(tmp_path / "out", *names)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "name"),
    [("a:b?", "a_b_"), ("com1.x", "_com1.x"), ("end. ", "end._"), ("", "_"), ("中文", "中文")],
)
def test_names_that_windows_accepts(text, name):
    assert safe_name(text) == name
