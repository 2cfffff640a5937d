"""Loading again costs what has changed, and gives the store that a fresh load gives."""

import os
import pickle
import random
import re
import shutil
import zipfile
import zlib
from collections import Counter
from contextlib import closing
from importlib.metadata import version
from typing import get_args

import pyoxigraph as ox
import pytest

from lcigraph.errors import LcigraphError
from lcigraph.export.rdf import WriteRdf, pieces
from lcigraph.lift.settings import Settings
from lcigraph.model.namespaces import DERIVED_GRAPH
from lcigraph.querying.ontology import ONTOLOGY_GRAPH
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Row
from lcigraph.run import Run, memos, opener
from lcigraph.store import draft, loader, loading
from lcigraph.store.embedded import StoreSnapshot
from lcigraph.store.ledger import Ledger, records_of
from lcigraph.store.manifest import Need
from lcigraph.store.upgrade import Upgrader
from stores import BREAD, ask, load
from support import EXAMPLE, ROOT, lcigraph, nquads

EXAMPLES = ROOT / "examples"
UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")
RESTRICTED = "<common:licenseType>License fee</common:licenseType></publicationAndOwnership>"


def state(store):
    with StoreSnapshot(store) as opened:
        graphs = {found.graph for found in opened.collections.values()}
        held = {graph.value for graph in opened.engine.named_graphs()}
        quads = set(opened.engine.dump(format=ox.RdfFormat.N_QUADS).splitlines())
        assert held - {DERIVED_GRAPH, ONTOLOGY_GRAPH} == graphs
        with closing(Rows(Ledger(opened.directory).rows_file)) as rows:
            typed = Counter(row for table in get_args(Row) for row in rows.select(table))
        return opened.collections, quads, typed


def load_with_faults(store, *inputs):
    with Run(inputs, Settings()) as run:
        loading.load(run, store)
    told = [str(one) for one in (*run.problems, *run.warnings)]
    return told, run.counts, run.passed_over, run.plain_copies, run.unresolved


def assert_as_fresh(store, tmp_path, *inputs, **settings):
    fresh = load(tmp_path / "fresh", *inputs, **settings)
    assert state(store) == state(fresh)
    shutil.rmtree(fresh)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(EXAMPLE, tmp_path / "bakery")


@pytest.fixture
def store(folder, tmp_path):
    return load(tmp_path / "store", folder)


@pytest.fixture
def lifted(monkeypatch):
    """The kinds of the records that are lifted, where each file is a batch."""
    kinds, describe = [], opener.describe
    monkeypatch.setattr(opener, "describe", lambda one: (kinds.append(one.kind), describe(one)))
    monkeypatch.setattr(
        "lcigraph.run.memos.Memos.batches", lambda _, documents: ([one] for one in documents)
    )
    return kinds


@pytest.fixture(autouse=True)
def in_place(monkeypatch, stores_without_the_ontology):
    monkeypatch.setattr(loader, "MOST_TO_CHANGE_IN_PLACE", 99)


def change(folder, files, old, new):
    (path,) = (path for path in folder.glob(files) if old in path.read_text(encoding="utf-8"))
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return path


def edit_at_random(folder, dice, removed):
    path = dice.choice(sorted(path for path in folder.rglob("*") if path.is_file()))
    text = path.read_text(encoding="utf-8", errors="replace")

    def one_of(pattern, replace):
        if found := list(re.finditer(pattern, text)):
            start, end = (match := dice.choice(found)).span()
            path.write_text(text[:start] + replace(match[0]) + text[end:], encoding="utf-8")

    def remove():
        removed.append((path, text))
        path.unlink()

    def bring_back():
        for gone, content in removed[-1:]:
            gone.write_text(content, encoding="utf-8")

    def copy():
        shutil.copy(path, path.with_name(f"{dice.randrange(99)}{path.name}"))

    edits = [
        lambda: one_of(r"(?<=[>\"])[0-9]+\.?[0-9]*(?=[<\"])", lambda old: old + "5"),
        lambda: one_of(r"(?<=[>\"])[A-Za-z][a-z ,]+(?=<|\",)", lambda old: old + " x"),
        lambda: one_of(r"(?<=[>\"])(kg|kWh|MJ)(?=[<\"])", lambda _: dice.choice(["g", "t", "MJ"])),
        lambda: one_of(r"01\.00\.000", lambda _: "02.00.000"),
        lambda: one_of(UUID, lambda _: dice.choice(UUID.findall(text))),
        lambda: one_of("</publicationAndOwnership>", lambda _: RESTRICTED),
        lambda: path.write_text(text[: len(text) // 2], encoding="utf-8"),
        lambda: path.rename(path.with_name(f"z{path.name}")),
        remove,
        bring_back,
        copy,
    ]
    dice.choice(edits)()


@pytest.mark.parametrize("seed", range(6))
def test_any_edits_and_reloads_give_the_store_of_one_fresh_load(
    seed, folder, tmp_path, monkeypatch
):
    dice, removed = random.Random(seed), []
    monkeypatch.setattr(loader, "MOST_TO_CHANGE_IN_PLACE", [99, 0.2][seed % 2])
    monkeypatch.setattr(draft, "MOST_QUADS_TO_REMOVE", [10**6, 10][seed % 3 == 0])
    monkeypatch.setattr("lcigraph.store.change._MOST_TO_COMPARE", [10**6, 100][seed % 4 == 2])
    other = tmp_path / "other"
    for name in dice.sample(["olca", "ecospold1", "ecospold2", "spine", "epd", "iso14048"], 3):
        shutil.copytree(EXAMPLES / name, other / name)
    shutil.copy(EXAMPLES / "own-rdf.ttl", other)
    shutil.move(folder / "unitgroups", other)  # so that one collection learns from another
    store = tmp_path / "store"
    for turn in range(6):
        said = load_with_faults(store, folder, other)
        assert said == load_with_faults(fresh := tmp_path / f"fresh {turn}", folder, other)
        assert state(store) == state(fresh)
        for _ in range(dice.randint(1, 6)):
            edit_at_random(dice.choice([folder, other]), dice, removed)


def test_nothing_is_lifted_where_nothing_has_changed(lifted, store, folder, tmp_path):
    assert lifted.count("process") == 4
    for path in folder.rglob("*.xml"):
        path.write_bytes(path.read_bytes())
    load(store, EXAMPLES / "power")
    load(store, EXAMPLES / "olca")
    loading.drop(store, ["power"])
    lifted.clear()
    load(store, folder)
    assert not lifted
    loading.drop(store, ["olca"])
    assert_as_fresh(store, tmp_path, folder)


def test_a_change_that_keeps_the_size_and_the_date_is_seen(lifted, store, folder, tmp_path):
    path = next(folder.glob(f"processes/{BREAD}*"))
    before = path.stat()
    change(folder, f"processes/{BREAD}*", "Bread", "Broad")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    lifted.clear()
    load(store, folder)
    assert lifted == ["process"]
    assert_as_fresh(store, tmp_path, folder)


def test_a_changed_unit_renews_what_uses_it_and_nothing_else(lifted, store, folder, tmp_path):
    def units():
        return {row["unit"] for row in ask(store, "exchanges")}

    assert "MJ" in units()
    users = [[change(folder, "unitgroups/*", "<name>MJ</name>", "<name>GJ</name>")]]
    for kind in "flowproperties", "flows", "processes":
        ids = [f'refObjectId="{UUID.search(path.name)[0]}"'.encode() for path in users[-1]]
        files = (folder / kind).iterdir()
        users.append([path for path in files if any(one in path.read_bytes() for one in ids)])
    lifted.clear()
    load(store, folder)
    assert "GJ" in units() and "MJ" not in units()
    kinds = "unitgroup", "flowproperty", "flow", "process"
    assert list(map(lifted.count, kinds)) == list(map(len, users))
    assert "source" not in lifted
    assert_as_fresh(store, tmp_path, folder)


def test_a_flow_that_all_processes_use_costs_only_the_statements_that_differ(
    folder, tmp_path, monkeypatch
):
    bread = next(folder.glob(f"processes/{BREAD}*"))
    for number in range(30):
        copy = bread.read_text(encoding="utf-8").replace(BREAD, f"{number:08}{BREAD[8:]}")
        bread.with_name(f"{number}.xml").write_text(copy, encoding="utf-8")
    store = load(tmp_path / "store", folder)
    before, written, commit = state(store)[1], [], draft.Draft.commit
    monkeypatch.setattr(loader, "MOST_TO_CHANGE_IN_PLACE", 0.2)
    monkeypatch.setattr(
        draft.Draft, "commit", lambda one, compact: (written.append(one), commit(one, compact))
    )
    change(folder, "flows/*", '"en">Bread<', '"en">Loaf<')
    load(store, folder)
    after = state(store)
    differing = before ^ after[1]
    assert len({re.match(b"<[^#>]*", quad)[0] for quad in differing}) > 30
    assert len(differing) <= written[0].quads_changed <= 2 * len(differing) < len(before) / 10
    assert after == state(load(tmp_path / "fresh", folder))


def test_a_number_stays_when_its_other_spelling_goes(tmp_path):
    (folder := tmp_path / "bakery").mkdir()
    whole, record = nquads(EXAMPLE).decode(), f"https://example.org/lci/bakery/process/{BREAD}"
    said = f'<{record}/01.00.000> <urn:x:p> "%s"^^<http://www.w3.org/2001/XMLSchema#double> .\n'
    for spellings in ["1.0", "1.00"], ["1.0"]:
        stated = "".join(said % one for one in spellings)
        (folder / "all.nq").write_text(whole + stated, encoding="utf-8")
        store = load(tmp_path / "store", folder)
        assert ask(store, "SELECT ?value { ?record <urn:x:p> ?value }") == [{"value": 1}]


def test_a_removed_file_leaves_the_store(store, folder, tmp_path):
    next(folder.glob(f"processes/{BREAD}*")).unlink()
    load(store, folder)
    assert len(ask(store, "processes")) == 3
    assert_as_fresh(store, tmp_path, folder)


def test_of_a_new_zip_only_what_has_changed_is_lifted(lifted, folder, tmp_path):
    def zipped():
        with zipfile.ZipFile(tmp_path / "bakery.zip", "w") as archive:
            for path in folder.rglob("*.xml"):
                archive.write(path, path.relative_to(folder))
        return archive.filename

    store = load(tmp_path / "store", zipped())
    change(folder, f"processes/{BREAD}*", "Bread", "Loaf")
    lifted.clear()
    load(store, zipped())
    assert lifted == ["process"]
    assert_as_fresh(store, tmp_path, zipped())


def test_another_version_of_a_parser_lifts_everything_again(lifted, store, folder, monkeypatch):
    monkeypatch.setattr(memos, "version", lambda name: "99" if name == "lxml" else version(name))
    monkeypatch.setattr(memos, "_program", memos._program.__wrapped__)  # noqa: SLF001
    lifted.clear()
    load(store, folder)
    assert lifted.count("process") == 4


def test_other_terms_renew_the_records_that_use_them(tmp_path):
    source, terms = EXAMPLES / "iso14048", tmp_path / "terms.ttl"
    head = "@prefix skos: <http://www.w3.org/2004/02/skos/core#> ."
    scheme = "skos:inScheme <https://w3id.org/lcigraph/iso14048#GroupScheme>"
    folder = shutil.copytree(source, tmp_path / "iso")
    for path in folder.iterdir():
        text = path.read_text(encoding="utf-8")
        path.write_text(text.replace("Raw material", "Dough"), encoding="utf-8")
    for iri in "urn:x:first", "urn:x:second":
        terms.write_text(f'{head} <{iri}> {scheme} ; skos:prefLabel "Dough" .')
        store = load(tmp_path / "store", folder, terms=(terms,))
        assert ask(store, f"SELECT * {{ ?exchange iso:group <{iri}> }}")
    assert_as_fresh(store, tmp_path, folder, terms=(terms,))


def test_statements_that_nothing_leads_to_go_with_their_record(tmp_path):
    folder, record = (
        tmp_path / "bakery",
        f"https://example.org/lci/bakery/process/{BREAD}/01.00.000",
    )
    folder.mkdir()
    whole, aside = nquads(EXAMPLE).decode(), folder / "aside.nt"
    for own, other in ("#a", "#b"), ("#c", "#b"), ("#c", ""), ("#c", "#c"), ("#d", "#c"):
        (folder / "all.nq").write_text(
            f'{whole}<{record}{own}> <urn:x:p> "1" .\n', encoding="utf-8"
        )
        aside.write_text(f'<{record}{other}> <urn:x:p> "1" .\n')
        assert_as_fresh(load(tmp_path / "store", folder), tmp_path, folder)


def test_an_interrupted_reload_changes_nothing(store, folder, tmp_path, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    before = state(store)
    change(folder, f"processes/{BREAD}*", "Bread", "Loaf")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(draft.Draft, "commit", interrupt)
        load(store, folder)
    assert state(store) == before
    assert_as_fresh(load(store, folder), tmp_path, folder)


class Harmful:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


@pytest.mark.parametrize("fault", ["missing", "cut", "code"])
def test_a_faulty_ledger_costs_only_time(fault, store, folder, tmp_path):
    files = list(store.glob("data-*/ledger/*"))
    assert len(files) > 3
    for path in files:
        if fault == "missing":
            path.unlink()
        elif fault == "cut":
            path.write_bytes(path.read_bytes()[:40])
        else:
            path.write_bytes(zlib.compress(pickle.dumps(Harmful(tmp_path / "ran"))))
    next(folder.glob(f"processes/{BREAD}*")).unlink()
    assert_as_fresh(load(store, folder), tmp_path, folder)
    assert not (tmp_path / "ran").exists()


def test_the_command_says_what_has_changed(folder, tmp_path):
    def reload():
        return lcigraph("load", folder, "--store", tmp_path / "store").stderr

    assert "changed" not in reload()
    assert reload().endswith("held as bakery: nothing has changed.\n")
    bread = change(folder, f"processes/{BREAD}*", "Bread", "Loaf")
    bread.with_name("new.xml").write_bytes(bread.read_bytes().replace(b"01.00.000", b"02.00.000"))
    assert reload().endswith("held as bakery: 1 changed, 1 added.\n")
    bread.unlink()
    assert reload().endswith("held as bakery: 1 removed.\n")


def test_records_come_out_the_same_with_and_without_the_ledger(tmp_path):
    def read(store):
        said = []
        with StoreSnapshot(Upgrader(said.append).readable(store, Need.LEDGER)) as opened:
            cut_up = records_of(opened, opened.collections, opened.base)
            with Run([store], Settings(opened.base), cut_up=cut_up) as run:
                engine = ox.Store()  # which spells numbers in one way
                for piece in pieces(run, WriteRdf("nq")):
                    engine.load(piece.read(), ox.RdfFormat.N_QUADS)
        return said, set(engine.dump(format=ox.RdfFormat.N_QUADS).splitlines())

    store = load(tmp_path / "store", EXAMPLE, EXAMPLES / "own-rdf.ttl", EXAMPLES / "ecospold1")
    before = state(store)
    stated = {quad for quad in before[1] if not quad.endswith(f"<{DERIVED_GRAPH}> .".encode())}
    assert read(store) == ([], stated)
    shutil.rmtree(next(store.glob("data-*/ledger")))
    assert read(store) == ([f"Upgrading {store} once, as its ledger is lost."], stated)
    assert state(store) == before


def test_a_damaged_piece_is_named_with_its_cure(store, folder):
    for piece in store.glob("data-*/ledger/*"):
        if re.fullmatch("[0-9a-f]{32}", piece.name):
            piece.write_bytes(bytes(piece.stat().st_size))
    before = state(store)
    next(folder.glob(f"processes/{BREAD}*")).unlink()
    with pytest.raises(LcigraphError, match=r"is damaged: remove the folder .*ledger"):
        load(store, folder)
    assert state(store) == before
