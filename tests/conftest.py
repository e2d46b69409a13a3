import os

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("tests.support")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"no test may skip in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True, scope="session")
def no_terminal_width():
    """Importing readline puts COLUMNS in the environment behind Python's back, and commands would wrap."""
    os.environ.pop("COLUMNS", None)
    os.unsetenv("COLUMNS")
