import pytest

from lcigraph.remote import http
from soda4lca import Node
from support import EXAMPLE, lcigraph


@pytest.fixture(autouse=True)
def _no_pauses_and_no_credentials(monkeypatch):
    monkeypatch.setattr(http, "PAUSES", (0, 0, 0, 0, 0))
    for name in "USER", "PASSWORD", "TOKEN":
        monkeypatch.delenv(f"LCIGRAPH_{name}", raising=False)


@pytest.fixture
def node():
    """A node that holds the example database, and allows its zip."""
    with Node().add_folder(EXAMPLE).running() as running:
        yield running


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "above" / "pulled"


@pytest.fixture
def pull(node, folder):
    """Runs the command. The node then has the requests of that run alone."""

    def pull(*options, url=None):
        node.asked.clear()
        return lcigraph("pull", url or node.url, "-o", folder, *options)

    return pull
