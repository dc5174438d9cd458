"""What schemas are made of.

Marshmallow's own fields take "5" for 5 and "yes" for true, which the document does not allow, so these are
stricter. A field is required unless it is `optional` or has a `default`.
"""

import re
from collections.abc import Collection
from datetime import datetime
from typing import Any, ClassVar

from marshmallow import EXCLUDE, RAISE, Schema, ValidationError, fields, missing, validate

from quizdsp.courses.timing import schedule
from quizdsp.store.models.base import storable

Field = fields.Field[Any]

_RFC_3339 = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)", re.ASCII | re.IGNORECASE)


class Request(Schema):
    """A misspelt name is refused, since ignoring it could change a mark in silence."""

    error_messages: ClassVar[dict[str, str]] = {"type": "Not a JSON object."}  # type: ignore[misc]

    class Meta:
        unknown = RAISE


class Reply(Schema):
    """Only the fields named are ever sent. Later versions may add more."""

    class Meta:
        unknown = EXCLUDE


class _Text(fields.String):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        return storable(super()._deserialize(value, *args, **kwargs))


class _TextOrNull(fields.String):
    def _serialize(self, value: Any, *args: Any, **kwargs: Any) -> str | None:
        return value or None


class _Whole(fields.Integer):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> int:
        if type(value) is int or (type(value) is float and value.is_integer()):
            return int(value)
        raise self.make_error("invalid")


class _Number(fields.Float):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> float:
        if type(value) not in (int, float):
            raise self.make_error("invalid")
        return super()._deserialize(value, *args, **kwargs)


class _Flag(fields.Boolean):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> bool:
        if type(value) is not bool:
            raise self.make_error("invalid")
        return value


class _Time(fields.DateTime):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> datetime:
        if not (isinstance(value, str) and _RFC_3339.fullmatch(value)):
            raise ValidationError("Not a time with its offset, such as 2027-03-01T09:00:00+01:00.")
        return schedule.parse_local(value.upper(), "UTC", self.name)


def _options(
    about: str = "",
    *,
    null: bool = False,
    optional: bool = False,
    default: Any = missing,
    of: str | None = None,
    example: Any = None,
) -> dict[str, Any]:
    """`of` is the attribute that a reply's field is read from, if that has another name."""
    shown = {"description": about, "examples": None if example is None else [example]}
    return {
        "required": not optional and default is missing,
        "allow_none": null or default is None,
        "load_default": default,
        "attribute": of,
        "metadata": {name: value for name, value in shown.items() if value},
    }


def _between(low: float | None, high: float | None) -> list[validate.Validator]:
    return [] if low is None and high is None else [validate.Range(low, high)]


def _sized(least: int | None, most: int | None) -> list[validate.Validator]:
    return [] if most is None else [validate.Length(least, most)]


def text(about: str = "", *, most: int | None = None, **options: Any) -> Field:
    return _Text(validate=_sized(None, most), **_options(about, **options))


def text_or_null(about: str = "", **options: Any) -> Field:
    """For replies: empty text is sent as null."""
    return _TextOrNull(**_options(about, null=True, **options))


def choice(choices: Collection[str], about: str = "", **options: Any) -> Field:
    return _Text(validate=validate.OneOf(list(choices)), **_options(about, **options))


def whole(about: str = "", *, low: int | None = None, high: int | None = None, **options: Any) -> Field:
    return _Whole(validate=_between(low, high), **_options(about, **options))


def number(about: str = "", *, low: float | None = None, high: float | None = None, **options: Any) -> Field:
    return _Number(validate=_between(low, high), **_options(about, **options))


def flag(about: str = "", **options: Any) -> Field:
    return _Flag(**_options(about, **options))


def time(about: str = "", **options: Any) -> Field:
    return _Time(**_options(about, **options))


def nested(schema: type[Schema], about: str = "", **options: Any) -> Field:
    return fields.Nested(schema, **_options(about, **options))


def list_of(
    item: Field | type[Schema],
    about: str = "",
    *,
    least: int | None = None,
    most: int | None = None,
    **options: Any,
) -> Field:
    return fields.List(_as_field(item), validate=_sized(least, most), **_options(about, **options))


def mapping(value: Field | type[Schema] | None, about: str = "", **options: Any) -> Field:
    """An object with names that are not known in advance, and any JSON for values if `value` is None."""
    values = None if value is None else _as_field(value)
    return fields.Dict(keys=_Text(), values=values, **_options(about, **options))


def _as_field(item: Field | type[Schema]) -> Field:
    return nested(item) if isinstance(item, type) else item
