"""The draft of a killed run is removed by the next one, and that of a running one never."""

import os
import time
from contextlib import contextmanager

import pytest

import forks
from lcigraph import drafts
from lcigraph.export.target import open_folder
from lcigraph.output import whole_file
from support import ROOT, lcigraph

RYE = ROOT / "examples" / "ecospold1" / "rye-bread.xml"
WRITER = """
import sys, time
from pathlib import Path
from lcigraph.export.target import open_target

with open_target(Path(sys.argv[1])) as target:
    target.write("half.txt", b"half")
    Path(sys.argv[2]).touch()
    time.sleep(300)
"""


@contextmanager
def killed_after_the_block(tmp_path, output):
    script, started = tmp_path / "writer.py", tmp_path / "started"
    script.write_text(WRITER)
    process = forks.start(script, output, started)
    try:
        while not started.exists():
            assert process.is_alive()
            time.sleep(0.01)
        yield
    finally:
        process.kill()
        process.join()


def hidden_in(folder):
    return sorted(path.name for path in folder.glob(".*"))


@pytest.mark.parametrize("killed", ["site", "copy.zip"])
@pytest.mark.parametrize(
    "command", [("convert", RYE, "-o", "rye.nt"), ("export", RYE, "--to", "spine", "-o", "tables")]
)
def test_a_draft_stays_while_its_run_goes_on_and_no_longer(tmp_path, killed, command):
    (out := tmp_path / "out").mkdir()
    with killed_after_the_block(tmp_path, out / killed):
        running = hidden_in(out)
        assert lcigraph(*command, cwd=out).returncode == 0
        assert hidden_in(out) == running != []
    assert lcigraph(*command, cwd=out).returncode == 0
    assert os.listdir(out) == [command[-1]]


def test_drafts_of_one_process_leave_each_other_alone(tmp_path):
    with open_folder(tmp_path / "site") as site, whole_file(tmp_path / "first") as first:
        site.write("index.html", b"page")
        first.write(b"1")
        with whole_file(tmp_path / "second") as second:
            second.write(b"2")
    assert sorted(os.listdir(tmp_path)) == ["first", "second", "site"]


def test_a_drive_without_locks_is_written_to_and_only_old_drafts_go(tmp_path, monkeypatch):
    monkeypatch.setattr(drafts, "exclusive_lock", lambda path: None)
    old, recent, foreign = ".lcigraph-00000000000a.part", ".lcigraph-00000000000b.part", ".my.part"
    for name in old, recent, foreign:
        (tmp_path / name / "new").mkdir(parents=True)
    for name in old, foreign:
        os.utime(tmp_path / name, (0, 0))
    with whole_file(tmp_path / "result") as stream:
        stream.write(b"whole")
    assert sorted(os.listdir(tmp_path)) == [recent, foreign, "result"]
