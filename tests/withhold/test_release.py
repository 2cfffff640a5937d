"""A keeper lets out one data set or collection."""

import json

import pytest

import lcigraph
import support
from documents import saved
from lcigraph.errors import LcigraphError
from lcigraph.run import Run
from lcigraph.withhold import Policy, Withholding
from releasing import BASE, CASES, released, site_text

pytestmark = pytest.mark.usefixtures("stores_without_the_ontology")


@pytest.fixture
def folders(tmp_path):
    def write(collection, kind, key, name, **fields):
        stated = {"@type": kind, "@id": key, "name": name, **fields}
        saved(tmp_path / collection, json.dumps(stated), f"{key}.json")

    closed = {"processDocumentation": {"restrictionsDescription": "Ask the owner"}}
    write("farm", "Process", "p1", "Ploughing", **closed)
    write("farm", "Process", "p2", "Drying", **closed)
    write("farm", "ProductSystem", "s1", "Ploughing", refProcess={"@id": "p1"})
    write("farm", "ProductSystem", "s2", "Flour", refProcess={"@id": "p3", "name": "Drying"})
    write("mill", "Process", "p3", "Drying", **closed)
    write("mill", "Process", "p4", "Sieving")
    return [tmp_path / "farm", tmp_path / "mill"]


def _ids(records, context):
    return [record.identifier for record in records]


def going_out(folders, *names):
    with Run(folders) as run:
        groups = Withholding(Policy(release=names)).run_from(run).map(_ids)
        return " ".join(sorted(key for group in groups for key in group))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ([], "p4"),
        (["Sieving"], "p4"),
        (["p2"], "p2 p4"),
        (["ploughing"], "p1 p4 s1"),
        (["mill/process/p3/unversioned", "P2"], "p2 p3 p4 s2"),
        (["Flour"], "p4 s2"),
        (["farm"], "p1 p2 p4 s1"),  # but not its model of another collection's process
        (["mill/"], "p3 p4 s2"),
    ],
)
def test_only_what_is_named_goes_out(folders, names, expected):
    assert going_out(folders, *names) == expected


def test_a_name_must_fit_one_thing(folders):
    with pytest.raises(LcigraphError, match=r'no data set or collection.*"Ploughing"'):
        going_out(folders, "Plowing")
    with pytest.raises(LcigraphError, match="farm/process/p2/unversioned\n  mill/process/p3/"):
        going_out(folders, "Drying")
    folders[1] = folders[1].rename(folders[1].with_name("Ploughing"))
    with pytest.raises(LcigraphError, match="Ploughing/\n  farm/process/p1/"):
        going_out(folders, "Ploughing")


@pytest.mark.parametrize("way", ["files", "store"])
def test_what_is_released_goes_out_as_if_it_were_open(way):
    source = CASES / "restricted-flow-leaks" / "db"
    statements = released(way, source, release=("zqrealname",))
    everything = released(way, source, include_restricted=True).split("\n")
    assert statements.split("\n") == [line for line in everything if "#borrowsFrom" not in line]


def test_the_commands_and_python_take_it(folders, tmp_path):
    site = tmp_path / "site"
    with pytest.warns(lcigraph.InputWarning, match="(?s)add --release.*Released 1 data set"):
        lcigraph.publish(folders, site, base=BASE, release="Flour", publisher="A", license=BASE)
    assert [word in site_text(site) for word in ("Flour", "Drying")] == [True, False]
    publish = "publish", "--base", BASE, "-o", site
    for command in publish, ("serve", "--public", "--port", 0):
        done = support.lcigraph(*command, *folders, "--release", "Plowing", "--jobs", 1)
        assert (done.returncode, "no data set or collection" in done.stderr) == (2, True)
