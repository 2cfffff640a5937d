"""A calculation passes over unused flows and other methods, and its results stay the same."""

import shutil

import pytest

import lcigraph
from lcigraph import run
from lcigraph.run.opener import Opener
from stores import CLIMATE
from support import EXAMPLE

UNUSED, OTHER_METHOD = (f"00000000-0000-4000-8000-00000000000{end}" for end in "ab")
NAME = "Climate change, 100 years"


@pytest.fixture
def bakery(tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "bakery")
    flow = next((folder / "flows").iterdir())
    (folder / "flows" / "unused.xml").write_text(flow.read_text().replace(flow.stem, UNUSED))
    method = (folder / "lciamethods" / f"{CLIMATE}.xml").read_text()
    other = method.replace(CLIMATE, OTHER_METHOD).replace("100 years", "a longer time")
    (folder / "lciamethods" / "other.xml").write_text(other)
    return folder


@pytest.fixture
def lifted(monkeypatch):
    """Gives a task's rows with the ids that it lifted, after checking them against a full run."""

    def rows_and_ids(task):
        expected, ids, records = list(task()), set(), Opener.records

        def noted(self, document):
            for record in records(self, document):
                ids.add(record.identifier)
                yield record

        monkeypatch.setattr(run, "_LONG_FLOW_LIST", 1)
        monkeypatch.setattr(Opener, "records", noted)
        assert list(task()) == expected != []
        return ids

    return rows_and_ids


@pytest.mark.parametrize("method", [CLIMATE, NAME, NAME.upper()])
def test_one_method_needs_no_other(bakery, lifted, method):
    ids = lifted(lambda: lcigraph.calculate(bakery, method=method, jobs=1))
    assert ids.isdisjoint([UNUSED, OTHER_METHOD])


def test_a_query_is_spared_them_too(bakery, lifted):
    ids = lifted(lambda: lcigraph.query("impacts", bakery, {"method": CLIMATE}, jobs=1))
    assert ids.isdisjoint([UNUSED, OTHER_METHOD])


def test_without_a_method_all_are_read(bakery, lifted):
    ids = lifted(lambda: lcigraph.calculate(bakery, jobs=1))
    assert (UNUSED in ids, OTHER_METHOD in ids) == (False, True)


def test_a_flow_goes_by_its_content_whatever_its_file_is_called(bakery, lifted):
    for number, flow in enumerate(list((bakery / "flows").iterdir())):
        flow.rename(flow.with_name(f"{number}.xml"))
    assert UNUSED not in lifted(lambda: lcigraph.calculate(bakery, jobs=1))


def test_a_process_whose_bytes_cannot_be_searched_keeps_every_flow(bakery, lifted):
    process = next((bakery / "processes").iterdir())
    process.write_text(process.read_text("utf-8").replace("UTF-8", "UTF-16"), "utf-16")
    assert UNUSED in lifted(lambda: lcigraph.calculate(bakery, jobs=1))


def test_a_flow_with_a_malformed_id_is_kept(bakery, lifted):
    used, malformed = "98179265-396f-50d8-bfa3-3d1da5667781", "98179265-396f-50d8-bfa33-d1da5667781"
    for path in bakery.glob("*/*.xml"):
        path.write_bytes(path.read_bytes().replace(used.encode(), malformed.encode()))
    assert malformed in lifted(lambda: lcigraph.calculate(bakery, jobs=1))


def test_flows_alone_are_not_taken_for_no_data(bakery, monkeypatch):
    monkeypatch.setattr(run, "_LONG_FLOW_LIST", 1)
    with pytest.raises(lcigraph.LcigraphError, match="the data has no process"):
        lcigraph.calculate(bakery / "flows", jobs=1)


def test_a_wrong_name_gets_all_methods_listed(bakery, monkeypatch):
    monkeypatch.setattr(run, "_LONG_FLOW_LIST", 1)
    with pytest.raises(lcigraph.LcigraphError, match=r"(?s)100 years.*a longer time"):
        lcigraph.calculate(bakery, method="Zzz", jobs=1)
