import os

import pytest

# Each starts a browser or a server. A test that uses one, even indirectly, is an integration test.
_INTEGRATION_FIXTURES = {"browser", "market_client", "oxigraph", "public_server", "virtuoso"}


def pytest_itemcollected(item):
    if _INTEGRATION_FIXTURES.intersection(item.fixturenames):
        item.add_marker("integration")


def _refuse_skip(report):
    if report.skipped and os.environ.get("LCIGRAPH_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"{report.longrepr[-1]}, but LCIGRAPH_NO_SKIPS is set"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refuse_skip((yield))
