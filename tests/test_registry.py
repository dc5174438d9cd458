import re
import subprocess
import sys
from pathlib import Path

import pytest

import quizdsp
from quizdsp import registry
from quizdsp.courses.background import jobs

PACKAGE = Path(quizdsp.__file__).parent


def modules_with(decorator):
    return {
        ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        for path in PACKAGE.rglob("*.py")
        if re.search(f"^@{decorator}", path.read_text("utf-8"), re.MULTILINE)
    }


def test_every_module_that_registers_something_is_listed():
    assert modules_with(r"[\w.]+\.connect\b") == set(registry.LISTENERS)
    assert modules_with(r"(\w+\.)?(kind|periodic)\(") == set(registry.JOBS_AND_TASKS)


def test_the_kinds_of_job_that_databases_hold_keep_their_names():
    registry.load(registry.JOBS_AND_TASKS)
    assert set(jobs._handlers) >= {
        "answer sheet",
        "bank import",
        "lms export",
        "lti-sync",
        "paper exam",
        "recount",
        "regrade",
    }


def test_a_hook_finds_its_listeners_whatever_was_imported():
    program = """
from quizdsp.courses.background import hooks
hooks.Hook().fire()
print(len(hooks.mark_changed._listeners) > 0, len(hooks.question_graded._listeners) > 0)
"""
    printed = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True, text=True)
    assert printed.stdout.split() == ["True", "True"]


@pytest.mark.parametrize("package", ["authoring", "courses", "web"])
def test_no_package_becomes_a_hall_of_loose_modules(package):
    assert len(list((PACKAGE / package).glob("[a-z]*.py"))) <= 14
