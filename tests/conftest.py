import os

import pytest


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
