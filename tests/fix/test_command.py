import gzip
import os
import random
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

import forks
from documents import saved, zipped
from ecospold_files import RYE, changed, data_sets
from fixes import POWER, files_in, fixed
from lcigraph import InputWarning, LcigraphError
from support import EXAMPLE, ROOT, lcigraph
from validating import Bakery

CO2 = "flows/98179265-396f-50d8-bfa3-3d1da5667781.xml"


@pytest.fixture
def spoilt(tmp_path):
    """The example with one unpadded CAS number, and with files that are no data sets."""
    bakery = Bakery(tmp_path)
    bakery.edit("flows", "carbon dioxide (fossil)", "000124", "124")
    (bakery.folder / "external_docs").mkdir()
    (bakery.folder / "external_docs" / "report.pdf").write_bytes(bytes(range(256)) * 5000)
    (bakery.folder / "style.xsl").write_bytes(b"<xsl:stylesheet xmlns:xsl='x' >&</xsl:stylesheet>")
    (bakery.folder / "empty.txt").write_bytes(b"")
    return bakery.folder


def right(spoilt):
    return files_in(spoilt) | files_in(EXAMPLE)


def test_the_copy_and_the_counts(spoilt, tmp_path):
    before = files_in(spoilt)
    done = lcigraph("fix", spoilt, "-o", tmp_path / "out")
    assert (done.returncode, files_in(spoilt)) == (0, before)
    assert files_in(tmp_path / "out") == right(spoilt)
    assert (
        done.stdout.split()
        == (
            f"Repaired 1 of {len(before)} files: 1 ilcd/form Numbers padded with zeros "
            "Nothing is left for a person."
        ).split()
    )


def test_what_is_left_is_counted(tmp_path):
    said = lcigraph("fix", ROOT / "examples" / "faulty", "-o", tmp_path / "out").stdout
    lines = [line.split()[:2] for line in said.splitlines()]
    assert lines[lines.index(["Violations", "left:"]) + 1 :][:2] in (
        [["1", "ilcd/code"], ["1", "ilcd/type"]],
        [["1", "ilcd/type"], ["1", "ilcd/code"]],
    )
    assert "--unsafe repairs 1 of these" in said


def test_git_applies_the_diff(spoilt, tmp_path):
    start, mill, bakery, end = data_sets()
    long = (
        start
        + "".join((mill + bakery).replace(' number="', f' number="{n}') for n in range(1, 40))
        + end.rstrip()
    )
    (spoilt / "long.xml").write_text("\ufeff" + long.replace('Code="en"', 'Code="EN"'), "utf-8")
    expected = right(spoilt) | {"long.xml": ("\ufeff" + long).encode()}
    shown = lcigraph("fix", spoilt, "--diff")
    assert "Nothing was written" in shown.stderr
    subprocess.run(["git", "apply"], input=shown.stdout.encode(), cwd=spoilt, check=True)
    assert files_in(spoilt) == expected


def test_zips_inside_and_out(spoilt, tmp_path):
    expected = right(spoilt)
    outer = tmp_path / "outer"
    packed = Path(shutil.make_archive(outer / "db", "zip", spoilt))
    (outer / "one.xml.gz").write_bytes(gzip.compress((spoilt / CO2).read_bytes()))
    good = Path(shutil.make_archive(outer / "good", "zip", EXAMPLE))

    def members(path):
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}

    fixed(packed, to=tmp_path / "out.zip")
    assert members(tmp_path / "out.zip") == expected
    assert fixed(outer, to=tmp_path / "out").changed == 2
    assert members(tmp_path / "out" / "db.zip") == expected
    assert gzip.decompress((tmp_path / "out" / "one.xml.gz").read_bytes()) == expected[CO2]
    assert (tmp_path / "out" / "good.zip").read_bytes() == good.read_bytes()


def test_several_inputs_have_a_folder_each(spoilt, tmp_path):
    fixed(spoilt, RYE, RYE.parent, to=tmp_path / "out")
    assert set(files_in(tmp_path / "out")) == {RYE.name, f"ecospold1/{RYE.name}"} | {
        f"bakery/{name}" for name in files_in(spoilt)
    }
    with pytest.raises(LcigraphError, match="would both be copied to bakery/"):
        fixed(spoilt, EXAMPLE, to=tmp_path / "out")


def test_many_alike_and_in_workers(tmp_path):
    """Files that differ only in their texts take a short cut, which must give the same."""
    text = (EXAMPLE / CO2).read_text("utf-8")
    numbers = {
        "000124-38-9": "000124-38-9",
        "74-82-8": "000074-82-8",
        " 50-00-0": "000050-00-0",
        "none": "none",
    }
    expected = {}
    (tmp_path / "in").mkdir()
    for number, (cas, padded) in enumerate([*numbers.items()] * 40):
        own = text.replace("98179265-", f"{number:08}-")
        (tmp_path / "in" / f"{number}.xml").write_text(own.replace("000124-38-9", cas), "utf-8")
        expected[f"{number}.xml"] = own.replace("000124-38-9", padded).encode()
    result = fixed(tmp_path / "in", to=tmp_path / "out", jobs=2)
    assert (result.changed, files_in(tmp_path / "out")) == (80, expected)
    assert fixed(tmp_path / "in", to=tmp_path / "out", unsafe=True, jobs=1).changed == 120


@pytest.mark.usefixtures("forked_workers")
def test_workers_write_the_whole_copy_or_nothing(tmp_path):
    members = {f"flows/{n % 7}/{n}.xml": (EXAMPLE / CO2).read_bytes() for n in range(200)}
    members["external_docs/large.pdf"] = random.Random(0).randbytes(2**20 + 1)
    saved(tmp_path, zipped(members), "good.zip")
    for _ in range(2):  # the second replaces what the first has listed as its own
        assert fixed(tmp_path / "good.zip", to=tmp_path / "out", jobs=2).files == 201
        assert files_in(tmp_path / "out") == members
    saved(tmp_path, zipped({**members, "flows/3/" + "x" * 300: b"text"}), "bad.zip")
    done = lcigraph("fix", tmp_path / "bad.zip", "-o", tmp_path / "out", "--jobs", "2")
    assert (done.returncode, "cannot write" in done.stderr) == (2, True)
    assert files_in(tmp_path / "out") == members
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.zip", "good.zip", "out"]


def test_a_broken_file_is_copied_and_named(spoilt, tmp_path):
    broken = (spoilt / CO2).read_bytes()[:700]
    (spoilt / "flows" / "cut.xml").write_bytes(broken)
    done = lcigraph("fix", spoilt, "-o", tmp_path / "out")
    assert done.returncode == 1
    assert f"cut.xml:{broken.count(10) + 1}: not well-formed" in done.stderr
    assert files_in(tmp_path / "out") == right(spoilt)


def test_refusals_write_nothing(spoilt, tmp_path):
    with zipfile.ZipFile(tmp_path / "escapes.zip", "w") as archive:
        archive.write(spoilt / CO2, "a.xml")
        archive.writestr("z/../../b.xml", b"text")
    before = files_in(tmp_path)
    for source, output, cause in (
        (spoilt, spoilt, "would replace the input"),
        (spoilt, spoilt / "fixed", "lies inside the input"),
        (spoilt / CO2, spoilt, "would replace the input"),
        (ROOT / "examples" / "olca", tmp_path / "out", "no well-formed ILCD, EPD or EcoSpold XML"),
        (tmp_path / "absent", tmp_path / "out", "no such file"),
        (tmp_path / "escapes.zip", tmp_path / "out", "cannot be the name of a file"),
    ):
        done = lcigraph("fix", source, "-o", output)
        assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
    assert files_in(tmp_path) == before
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ['a\t"b".xml', "two words.xml", os.fsdecode(b"caf\xe9.xml")])
def test_git_applies_the_diff_of_any_name_and_code_page(tmp_path, name):
    right = changed(POWER, ("UTF-8", "ISO-8859-1"), ("3.6</mean", "3.6<!-- é --></mean"))
    (folder := tmp_path / "in").mkdir()
    (folder / name).write_bytes(right.replace(">3.6<", ">3,6<").encode("latin-1"))
    diff = tmp_path / "shown.diff"
    fixing = forks.start("-m", "lcigraph", "fix", folder, "--diff", streams=(diff, os.devnull))
    fixing.join()
    assert fixing.exitcode == 0
    subprocess.run(["git", "apply", diff], cwd=folder, check=True)
    assert files_in(folder) == {name: right.encode("latin-1")}


def test_a_name_that_no_zip_can_hold(spoilt, tmp_path):
    (spoilt / os.fsdecode(b"caf\xe9.txt")).write_bytes(b"")
    with pytest.raises(LcigraphError, match="its name is not UTF-8"):
        fixed(spoilt, to=tmp_path / "out.zip")
    assert not (tmp_path / "out.zip").exists()


def test_a_zip_with_untidy_paths(spoilt, tmp_path):
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        archive.writestr("ILCD//./flow.xml", (spoilt / CO2).read_bytes())
    fixed(tmp_path / "in.zip", to=tmp_path / "out")
    assert files_in(tmp_path / "out") == {"ILCD/flow.xml": (EXAMPLE / CO2).read_bytes()}


def test_a_link_does_not_take_a_folders_name(spoilt, tmp_path):
    expected = right(spoilt) | {f"more/{RYE.name}": RYE.read_bytes()}
    (spoilt / "current").symlink_to("flows")
    (spoilt / "more").symlink_to(RYE.parent)
    fixed(spoilt, to=tmp_path / "out")
    assert files_in(tmp_path / "out") == expected


def test_one_file_to_one_file(spoilt, tmp_path):
    fixed(spoilt / CO2, to=tmp_path / "fixed.xml")
    assert (tmp_path / "fixed.xml").read_bytes() == (EXAMPLE / CO2).read_bytes()


def test_a_preview_names_no_temporary_file(spoilt):
    (spoilt / "cut.xml").write_bytes((spoilt / CO2).read_bytes()[:700])
    assert lcigraph("fix", spoilt, "--diff").stderr.startswith("cut.xml:")


def test_nothing_is_counted_in_a_zip_that_is_copied_as_it_is(spoilt, tmp_path):
    with zipfile.ZipFile(spoilt / "damaged.zip", "w") as archive:
        archive.write(spoilt / CO2, "a.xml")
        archive.writestr("b.txt", "checked by its sum")
    damaged = (spoilt / "damaged.zip").read_bytes().replace(b"checked", b"changed")
    (spoilt / "damaged.zip").write_bytes(damaged)
    assert fixed(spoilt, to=tmp_path / "out").changed == 1
    assert files_in(tmp_path / "out") == right(spoilt)


def test_python_gets_the_diff_and_a_warning(spoilt):
    (spoilt / "cut.xml").write_bytes((spoilt / CO2).read_bytes()[:700])
    with pytest.warns(InputWarning, match="^cut.xml:"):
        result = fixed(spoilt, to=None, diff=True)
    changes = [line.split() for line in result.diff.splitlines() if line[0] in "+-"]
    assert changes[2:] == [
        ["-", "<CASNumber>124-38-9</CASNumber>"],
        ["+", "<CASNumber>000124-38-9</CASNumber>"],
    ]
    assert "Repaired 1 of" in result._repr_html_()
