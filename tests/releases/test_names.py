"""A program written against a release still finds every module, name and argument that it used."""

import inspect
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from quizdsp import moved

RELEASED = {
    module: names
    for path in sorted(Path(__file__).parent.glob("*-names.txt"))
    for module, *names in map(str.split, path.read_text("utf-8").splitlines())
}


def faults_of(module, entry):
    """`entry` is a name, or for a plain function `name(positional,*,keyword)`."""
    name, _, listed = entry.partition("(")
    if not hasattr(module, name):
        yield f"{name} is gone"
    elif listed:
        positional, _, keywords = (part.replace(",", " ").split() for part in listed[:-1].partition("*"))
        signature = inspect.signature(getattr(module, name))
        try:
            signature.bind(*positional, **dict.fromkeys(keywords))
        except TypeError as error:
            yield f"{name}: {error}"
        if list(signature.parameters)[: len(positional)] != positional:
            yield f"{name} no longer begins with {positional}"


def test_every_released_name_is_still_there():
    faults = [
        f"{name}: {fault}"
        for name, entries in RELEASED.items()
        for module in [import_module(name)]
        for entry in entries
        for fault in faults_of(module, entry)
    ]
    assert faults == []


def test_an_old_path_is_the_same_module_as_its_new_one():
    homes = {name: home for name in RELEASED if (home := moved.new_home(name))}
    assert {f"quizdsp.{old}" for old in moved.MOVED} <= set(homes)
    for name, home in homes.items():
        assert import_module(name) is import_module(home)
        assert import_module(name).__spec__.name == home


def test_every_form_of_import_works_in_a_fresh_process():
    program = """
from quizdsp.authoring.figures.axes import __name__ as axes
from quizdsp.courses import checking
import quizdsp.authoring.algebra.wire, pickle
print(axes, checking.__name__, quizdsp.authoring.algebra.wire.__name__)
print(pickle.loads(b"cquizdsp.authoring.variant\\nVariant\\n.").__module__)
"""
    printed = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True, text=True)
    assert printed.stdout.split() == [
        "quizdsp.figures.axes",
        "quizdsp.courses.sitting.tries",
        "quizdsp.authoring.isolation.algebra.wire",
        "quizdsp.authoring.variants.variant",
    ]


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError, match=r"quizdsp\.authoring\.figures\.nothing"):
        import_module("quizdsp.authoring.figures.nothing")
