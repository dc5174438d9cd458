"""Numbers and times from a posted form. What cannot be read is refused by the name of its field."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime

from flask import request

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.timing import schedule


def text(name: str) -> str:
    return request.form.get(name, "")


def optional_number(name: str) -> float | None:
    typed = text(name).strip()
    if not typed:
        return None
    try:
        value = float(typed)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise RefusedError("Type a number, such as 2 or 0.5.", name)
    return value


def number(name: str) -> float:
    value = optional_number(name)
    if value is None:
        raise RefusedError("Type a number.", name)
    return value


def optional_whole(name: str) -> int | None:
    return whole(name) if text(name).strip() else None


def whole(name: str) -> int:
    value = number(name)
    if not value.is_integer():
        raise RefusedError("Type a whole number.", name)
    return int(value)


def optional_percentage(name: str, current: float | None) -> float | None:
    """As a fraction. A field left as `percentage` wrote it gives back exactly the current value."""
    if text(name).strip() == percentage(current):
        return current
    value = optional_number(name)
    return None if value is None else value / 100


def percentage(fraction: float | None) -> str:
    return "" if fraction is None else f"{fraction * 100:.10g}"


def optional_time(name: str, zone: str, current: datetime | None) -> datetime | None:
    """A field left as it was keeps its moment, even one in the hour that the clocks repeat."""
    if text(name) == schedule.format_local(current, zone):
        return current
    return schedule.parse_local(text(name), zone, name) if text(name).strip() else None


def optional_date(name: str) -> date | None:
    return date_in(text(name), name)


def date_in(typed: str, field: str) -> date | None:
    try:
        return date.fromisoformat(typed.strip()) if typed.strip() else None
    except ValueError:
        raise RefusedError("Give a date such as 2027-09-06.", field) from None


@contextmanager
def row(row_id: int) -> Iterator[None]:
    """On a page with a form for each row, the field `points` of row 7 is named `points-7`."""
    try:
        yield
    except RefusedError as error:
        if error.field and not error.field.endswith(f"-{row_id}"):
            error.field += f"-{row_id}"
        raise
