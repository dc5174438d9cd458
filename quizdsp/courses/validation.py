"""Checks on what people type into forms."""

from collections.abc import Collection

from quizdsp.courses.errors import RefusedError

MAX_LINE_LENGTH = 200
MAX_PARAGRAPH_LENGTH = 5_000


def line(text: str, field: str, label: str, *, required: bool = True) -> str:
    """A name or title, on one line."""
    return _sized(" ".join(text.split()), field, label, required, MAX_LINE_LENGTH)


def paragraph(text: str, field: str, label: str, *, required: bool = False) -> str:
    return _sized(text.replace("\r\n", "\n").strip(), field, label, required, MAX_PARAGRAPH_LENGTH)


def within(value: float | None, low: float, high: float, field: str, label: str) -> None:
    """None stands for "not set", and passes."""
    if value is not None and not low <= value <= high:
        raise RefusedError(f"{label} must be from {low:,g} to {high:,g}.", field)


def one_of(value: str, allowed: Collection[str], field: str, label: str) -> None:
    if value not in allowed:
        raise RefusedError(f"{label} must be one of: {', '.join(allowed)}.", field)


def _sized(text: str, field: str, label: str, required: bool, limit: int) -> str:
    if required and not text:
        raise RefusedError(f"{label} cannot be empty.", field)
    if len(text) > limit:
        raise RefusedError(f"{label} can have at most {limit:,} characters.", field)
    return text
