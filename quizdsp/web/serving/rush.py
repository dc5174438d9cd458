"""Noticing that a class is handing in together, so that grading can wait for the background worker."""

from collections import deque
from time import monotonic

from flask import current_app

# Each takes a few hundredths of a second, so a process gives grading a tenth of its time at most.
_GRADED_A_SECOND = 3
_latest: deque[float] = deque([float("-inf")] * _GRADED_A_SECOND, maxlen=_GRADED_A_SECOND)


def may_grade_now() -> bool:
    """Counts the submission either way, so that none is graded for as long as the rush lasts."""
    now, oldest = monotonic(), _latest[0]
    _latest.append(now)
    return now - oldest >= 1 or not current_app.config.get("HAS_WORKER")
