"""Read typed answers and compare them with a reference."""

from quizdsp.answers.errors import BadReferenceError, UnreadableAnswerError
from quizdsp.answers.results import KINDS, CheckResult, Expected, Kind, Reading, Region, Samples, Verdict

__all__ = [
    "KINDS",
    "BadReferenceError",
    "CheckResult",
    "Expected",
    "Kind",
    "Reading",
    "Region",
    "Samples",
    "UnreadableAnswerError",
    "Verdict",
]
