"""Exam question generator and auto-grader for digital signal processing."""

from importlib import import_module
from typing import TYPE_CHECKING

from quizdsp.moved import keep_old_names

if TYPE_CHECKING:
    from quizdsp.answers import check
    from quizdsp.authoring.catalog import generate
    from quizdsp.authoring.variants.grading import grade

__version__ = "0.2.0"
__all__ = ["__version__", "check", "generate", "grade"]

keep_old_names()

# Imported on first use, so that `quizdsp --help` does not wait for NumPy.
_HOMES = {
    "check": "quizdsp.answers",
    "generate": "quizdsp.authoring.catalog",
    "grade": "quizdsp.authoring.variants.grading",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'quizdsp' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
