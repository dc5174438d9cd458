"""The student's mistakes and the author's are different classes."""

from quizdsp.errors import QuizdspError


class UnreadableAnswerError(QuizdspError):
    """The text cannot be read with certainty. `position` indexes the place to blame, if there is one."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position


class BadReferenceError(QuizdspError):
    """The reference, or a setting that goes with it, cannot be graded against."""
