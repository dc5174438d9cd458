"""The limits under which formulas run."""

from time import monotonic, thread_time

from quizdsp.authoring.errors import LimitError

MAX_FORMULA_LENGTH = 2_000
MAX_STEPS = 500_000
MAX_SECONDS = 2.0
MAX_ALGEBRA_MEGABYTES = 256
MAX_ITEMS = 4_096
MAX_TERM_SIZE = 2_000
MAX_TEXT_LENGTH = 50_000
MAX_INTEGER = 10**30


class Budget:
    """What is left for drawing or grading one variant."""

    def __init__(self) -> None:
        self._steps = MAX_STEPS
        self._deadline = thread_time() + MAX_SECONDS
        self._safe_until = monotonic() + MAX_SECONDS

    def spend(self, steps: int = 1) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise LimitError(f"The formulas take more than {MAX_STEPS:,} steps.")

    def check_clock(self, spent_elsewhere: float = 0.0) -> None:
        """Count processor time, not the wall clock, so that a busy server does not fail a sound template."""
        self._deadline -= spent_elsewhere
        self._safe_until -= spent_elsewhere
        # The wall clock is far cheaper to read, and never runs behind a thread's.
        if monotonic() > self._safe_until and thread_time() > self._deadline:
            raise LimitError(f"The formulas take more than {MAX_SECONDS:g} seconds.")


def check_items(count: int) -> None:
    if count > MAX_ITEMS:
        raise LimitError(f"A list may hold at most {MAX_ITEMS:,} items, those of inner lists included.")


def check_text_length(length: int) -> None:
    if length > MAX_TEXT_LENGTH:
        raise LimitError(f"A text may grow to at most {MAX_TEXT_LENGTH:,} characters.")
