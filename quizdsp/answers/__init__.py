"""Read typed answers and compare them with a reference."""

from importlib.resources import files

from quizdsp.answers.errors import BadReferenceError, UnreadableAnswerError
from quizdsp.answers.forms import FORMS
from quizdsp.answers.grading import Key, check, notation_example, prepare, read
from quizdsp.answers.results import (
    KINDS,
    CheckResult,
    Expected,
    Kind,
    Reading,
    Region,
    Samples,
    Sketch,
    Verdict,
)
from quizdsp.answers.wording import Wording

__all__ = [
    "FORMS",
    "KINDS",
    "BadReferenceError",
    "CheckResult",
    "Expected",
    "Key",
    "Kind",
    "Reading",
    "Region",
    "Samples",
    "Sketch",
    "UnreadableAnswerError",
    "Verdict",
    "Wording",
    "check",
    "notation_example",
    "prepare",
    "read",
    "typing_guide",
]


def typing_guide() -> str:
    """The "Typing answers" page, as Markdown with tables and $maths$."""
    return files(__name__).joinpath("typing-answers.md").read_text(encoding="utf-8")
