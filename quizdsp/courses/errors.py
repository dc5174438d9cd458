"""Why a service says no. Each message is written for the person who asked."""

from quizdsp.errors import QuizdspError


class NotFoundError(QuizdspError):
    """There is no such thing, or this person may not know that there is."""


class ForbiddenError(QuizdspError):
    """This person may not do that."""


class SittingExamError(ForbiddenError):
    """Not until this person has handed in that attempt."""

    def __init__(self, title: str, attempt_id: int) -> None:
        super().__init__(f"This is closed until you have handed in your exam, “{title}”.")
        self.attempt_id = attempt_id


class SecureExamError(ForbiddenError):
    """Not while a secure exam is open."""


class RefusedError(QuizdspError):
    """The input or the moment is wrong. `field` names the input at fault, if one is."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class ThrottledError(QuizdspError):
    """Too much, too soon. `retry_after` is in seconds."""

    def __init__(self, message: str, retry_after: int) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class WaitingError(ThrottledError):
    """A start must wait its turn. Asking again keeps its place."""

    def __init__(self, place: int, retry_after: int) -> None:
        super().__init__(f"Many are starting at once. You are number {place:,} in line.", retry_after)
        self.place = place
