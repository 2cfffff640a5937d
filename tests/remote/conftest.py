import shutil

import pytest

from lcigraph.run import Run
from lcigraph.store.embedded import StoreSnapshot
from lcigraph.store.loading import load
from servers import running_oxigraph, running_virtuoso
from support import EXAMPLE


@pytest.fixture(autouse=True)
def _no_credentials_from_outside(monkeypatch):
    for name in "USER", "PASSWORD", "TOKEN":
        monkeypatch.delenv(f"LCIGRAPH_{name}", raising=False)


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    with running_virtuoso(tmp_path_factory.mktemp("virtuoso")) as server:
        yield server


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    with running_oxigraph(tmp_path_factory.mktemp("oxigraph")) as server:
        yield server


@pytest.fixture(scope="session")
def example_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    with Run([EXAMPLE]) as run:
        load(run, folder)
    with StoreSnapshot(folder) as store:
        yield store


@pytest.fixture
def bakery(tmp_path):
    """A copy of the example database, to be changed."""
    return shutil.copytree(EXAMPLE, tmp_path / "bakery")
