import httpx
import pytest

import forks
import market
import sites
from support import lcigraph

BASE = "https://data.example.org/lca/"


@pytest.fixture(scope="module")
def static_home(published):
    with sites.hosting(published[0].parent) as address:
        yield f"{address}site/"


@pytest.fixture(params=["served", "static"])
def home(request, public_server, static_home):
    return public_server.address if request.param == "served" else static_home


@pytest.fixture
def page(browser):
    """Fails the test on a dialog, a script's error or anything that the content policy blocks."""
    page, mishaps = browser.new_page(), []
    page.on("dialog", lambda dialog: (mishaps.append(dialog.message), dialog.dismiss()))
    page.on("pageerror", mishaps.append)
    page.on("console", lambda line: "Security Policy" in line.text and mishaps.append(line.text))
    yield page
    page.close()
    assert mishaps == []


@pytest.fixture(scope="session")
def awkward_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    database = sites.awkward_database(folder / "bakery")
    done = lcigraph("load", database, "--store", folder / "store", "--base", BASE)
    assert done.returncode == 0, done.stderr
    return folder / "store"


@pytest.fixture(scope="session")
def public_server(awkward_store):
    options = "--public", "--without-personal-data", "--jobs", 1
    with sites.serving("--store", awkward_store, *options) as server:
        yield server
    assert "Traceback" not in server.said


@pytest.fixture(scope="session")
def client(public_server):
    with httpx.Client(base_url=public_server.address, trust_env=False, timeout=60) as opened:
        yield opened


@pytest.fixture(scope="session")
def published(awkward_store, tmp_path_factory):
    """The site, under another base than its store's, and what `publish` said."""
    site = tmp_path_factory.mktemp("host") / "site"
    done = lcigraph(
        *("publish", "--store", awkward_store, "--base", "https://example.org/site", "-o", site),
        *("--license", "https://example.org/licence", "--publisher", "Example Institute"),
        "--without-personal-data",
    )
    assert done.returncode == 0, done.stderr
    return site, done.stderr


@pytest.fixture(scope="session")
def market_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("market")
    done = lcigraph("load", *market.inputs(folder), "--store", folder / "store", "--jobs", 1)
    assert done.returncode == 0, done.stderr
    return folder / "store"


@pytest.fixture(scope="session")
def market_client(market_store):
    with (
        sites.serving("--store", market_store, "--jobs", 1) as server,
        httpx.Client(base_url=server.address, trust_env=False, timeout=60) as opened,
    ):
        yield opened
    assert "Traceback" not in server.said


@pytest.fixture(scope="session")
def market_site(market_store, tmp_path_factory):
    site = tmp_path_factory.mktemp("host") / "market"
    options = "--base", "https://example.org/market/", "--include-restricted", "--jobs", 1
    done = forks.lcigraph("publish", "--store", market_store, "-o", site, *options)
    assert done.returncode == 0, done.stderr
    return site
