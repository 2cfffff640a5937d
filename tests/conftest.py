import gc
import os
import shutil
import tempfile
from multiprocessing.util import get_temp_dir
from pathlib import Path

import pytest

from lcigraph.store import draft
from lcigraph.store.embedded import StoreSnapshot

# Each starts a browser or a server. A test that uses one, even indirectly, is an integration test.
_INTEGRATION_FIXTURES = {"browser", "market_client", "oxigraph", "public_server", "virtuoso"}
_MEMORY, _ROOM_NEEDED = Path("/dev/shm"), 4 * 2**30
# Keep freed memory and threads' stacks for the next test. RocksDB starts dozens for each store.
_REUSE_MEMORY = ":".join(
    f"glibc.{name}={size}"
    for name, size in (
        ("malloc.trim_threshold", 2**30),
        ("malloc.mmap_threshold", 2**25),
        ("malloc.tcache_count", 200),
        ("pthread.stack_cache_size", 2**29),
    )
)


def pytest_configure(config):
    """Keep scratch files in memory where there is room: stores wait for the disk at each step."""
    gc.set_threshold(1_000_000)  # see `pytest_collection_finish`
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does
    os.environ.setdefault("GLIBC_TUNABLES", _REUSE_MEMORY)  # for pytest's workers
    if "TMPDIR" in os.environ or "not database" not in config.option.markexpr:
        return
    if os.access(_MEMORY, os.W_OK) and shutil.disk_usage(_MEMORY).free > _ROOM_NEEDED:
        get_temp_dir()  # outside it, since multiprocessing removes its own only at exit
        scratch = tempfile.TemporaryDirectory(dir=_MEMORY, ignore_cleanup_errors=True)
        config.add_cleanup(scratch.cleanup)
        os.environ["TMPDIR"], tempfile.tempdir = scratch.name, None


def pytest_collection_modifyitems(items):
    """Give all workers the same order, which `pytest_make_collect_report` has changed for one.

    Web tests come first: workers share out the last tests, and would each build the same sites.
    """
    items.sort(key=lambda item: (item.path.parent.name != "web", item.path))


def pytest_collection_finish():
    """Else a tenth of the time goes to looking for cycles among modules, tables and tests."""
    gc.freeze()


def pytest_sessionfinish():
    """Keep the tests' caches out of pytest's five last garbage collections, to save a second."""
    gc.freeze()


def pytest_runtest_logfinish():
    """Free a test's cycles while they are still in the processor's cache, in half the time."""
    gc.collect(0)


@pytest.fixture(scope="session", autouse=True)
def _ontology_loaded_once(tmp_path_factory):
    """Loading it is most of a small load, so a new store starts as a copy of an empty one.

    Commands that run in a process of their own load it themselves.
    """
    empty, next_folder = tmp_path_factory.mktemp("empty store"), draft.Draft._next_folder  # noqa: SLF001
    with draft.changing(empty):
        pass

    def with_a_copy(new):
        is_first, folder = not (new.current or hasattr(new, "engine")), next_folder(new)
        if is_first and (digest := draft.ontology_digest()):
            opened.engine.backup(folder)
            new.manifest.ontology = digest
        return folder

    with StoreSnapshot(empty) as opened, pytest.MonkeyPatch.context() as patch:
        patch.setattr(draft.Draft, "_next_folder", with_a_copy)
        yield


@pytest.fixture
def stores_without_the_ontology(monkeypatch):
    """For tests that run no query on their stores. The ontology is most of a small load."""
    monkeypatch.setattr("lcigraph.store.draft.ontology_digest", str)  # what a new store has


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    names = "chromium-headless-shell", "chromium", "chromium-browser"  # the first is the quickest
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        pytest.skip("needs Chromium")
    sync_api.expect.set_options(timeout=30_000)
    without_graphics_card = ["--disable-gpu", "--disable-software-rasterizer", "--in-process-gpu"]
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=without_graphics_card)


@pytest.fixture
def forked_workers(monkeypatch):
    """For a test that starts many workers and does not read what they print. See `forks`."""
    import forks

    context = forks.started_context()
    monkeypatch.setattr("lcigraph.workers.multiprocessing.get_context", lambda method: context)


def pytest_itemcollected(item):
    if _INTEGRATION_FIXTURES.intersection(item.fixturenames):
        item.add_marker("integration")
    # The integration tests of a folder go to one worker, so that their servers start only once.
    if item.get_closest_marker("integration"):
        item.add_marker(pytest.mark.xdist_group(item.path.parent.name))


def _refuse_skip(report):
    if report.skipped and os.environ.get("LCIGRAPH_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"{report.longrepr[-1]}, but LCIGRAPH_NO_SKIPS is set"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    # The second worker starts from the last file, or it would compile what the first is compiling.
    if isinstance(collector, pytest.Dir) and os.environ.get("PYTEST_XDIST_WORKER") == "gw1":
        report.result.reverse()
    return _refuse_skip(report)
