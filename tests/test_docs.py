"""The manual's links lead somewhere, and its command-line examples run."""

import doctest
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMANDS = ROOT / "docs/commands.md"


def prose_of(page):
    return re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.+)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(
        re.findall(r"docs/[\w-]+\.md", prose_of(PAGES[0]))
    )


def test_the_python_examples_run():
    failed, tried = doctest.testfile(str(COMMANDS), module_relative=False, encoding="utf-8")
    assert tried and not failed


@pytest.mark.skipif(sys.platform == "win32", reason="The examples are for a POSIX shell")
def test_the_json_lines_examples_run():
    (script,) = re.findall(r"(?s)```sh\n(.*?)```", COMMANDS.read_text("utf-8"))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed = subprocess.check_output(["sh", "-ec", script], env=os.environ | {"PATH": path})
    checked, *drawn, graded = map(json.loads, printed.splitlines())
    assert checked["verdict"] == graded["parts"]["A"]["verdict"] == "correct"
    assert {variant["seed"] for variant in drawn} == {7, 8, 9}
