import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.fixtures", "tests.web.world", "tests.bank.oracle")
pytest_plugins = [
    f"tests.fixtures.{path.stem}" for path in sorted((Path(__file__).parent / "fixtures").glob("[a-z]*.py"))
]


def _forbid_skip(report):
    """Where everything is installed, a skip can only hide a test that did not run."""
    if report.skipped and os.environ.get("QUIZDSP_TEST_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Skipped, which QUIZDSP_TEST_NO_SKIPS forbids: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _forbid_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _forbid_skip((yield))
