"""Typed reading of a TOML table, with errors that name the line."""

import math
import re
import tomllib
from collections.abc import Collection
from typing import Any, Self, TypeVar

from quizdsp.authoring.errors import TemplateError, suggestion
from quizdsp.authoring.format import toml_errors

T = TypeVar("T")
_Path = tuple[str | int, ...]
_HEADER = re.compile(r"\s*(\[\[?)\s*([\w.\- ]+?)\s*\]\]?\s*(#.*)?$")
_KEY = re.compile(r"""\s*["']?([\w-]+)["']?\s*=""")
_TYPE_NAMES = {
    str: "text in quotes",
    bool: "true or false",
    int: "a whole number",
    list: "a list",
    dict: "a table",
}


class Fields:
    """One table of a template file."""

    def __init__(self, data: dict[str, Any], path: _Path, source: str, lines: dict[_Path, int]) -> None:
        self._data = data
        self._path = path
        self._source = source
        self._lines = lines

    @classmethod
    def parse(cls, source: str) -> Self:
        try:
            return cls(tomllib.loads(source), (), source, _key_lines(source))
        except ValueError as error:
            raise toml_errors.explained(error, source) from None

    def keys(self) -> list[str]:
        return list(self._data)

    def line(self, key: str | None = None) -> int:
        path = self._path if key is None else (*self._path, key)
        while path and path not in self._lines:
            path = path[:-1]
        return self._lines.get(path, 1)

    def line_of(self, key: str, text: str) -> int:
        """The line on which a value's own text starts, which may be below its key."""
        line = self.line(key)
        below = self._source.split("\n", line - 1)[-1]
        at = below.find(text)
        return line + below.count("\n", 0, at) if at >= 0 else line

    def error(self, key: str | None, cause: str) -> TemplateError:
        return TemplateError(cause, self.line(key))

    def allow_only(self, known: Collection[str]) -> None:
        for key in self._data:
            if key not in known:
                hint = suggestion(key, known) or f" Here you can use: {', '.join(known)}."
                raise self.error(key, f"Unknown key '{key}'.{hint}")

    def get(self, key: str, kind: type[T]) -> T | None:
        value = self._data.get(key)
        if value is not None and type(value) is not kind:
            raise self.error(key, f"'{key}' must be {_TYPE_NAMES[kind]}.")
        return value

    def required(self, key: str) -> str:
        value = self.get(key, str)
        if not value or not value.strip():
            raise self.error(key, f"'{key}' is missing.")
        return value

    def formula_source(self, key: str) -> str:
        """A formula's text. A bare number counts as one."""
        value = self._data.get(key)
        return repr(value) if type(value) in (int, float) else self.required(key)

    def number(self, key: str, most: float) -> float | None:
        value = self._data.get(key)
        if value is not None and not (type(value) in (int, float) and 0 <= value <= most):
            limit = f"from 0 to {most:g}" if math.isfinite(most) else "that is not negative"
            raise self.error(key, f"'{key}' must be a number {limit}.")
        return None if value is None else float(value)

    def strings(self, key: str) -> list[str]:
        value = self._data.get(key, [])
        listed = [value] if isinstance(value, str) else value
        if not isinstance(listed, list) or not all(isinstance(item, str) for item in listed):
            raise self.error(key, f"'{key}' must be a list of texts in quotes.")
        return listed

    def table(self, key: str) -> "Fields":
        return Fields(self.get(key, dict) or {}, (*self._path, key), self._source, self._lines)

    def tables(self, key: str, shorthand: str | None = None) -> "list[Fields]":
        """A list of tables. With `shorthand`, a text may stand for a table that has only that key."""
        value = self._data.get(key, [])
        if shorthand and isinstance(value, list):
            value = [{shorthand: item} if isinstance(item, str) else item for item in value]
        if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
            raise self.error(key, f"'{key}' must be a list of tables, such as [[{key}]] makes.")
        return [
            Fields(item, (*self._path, key, k), self._source, self._lines) for k, item in enumerate(value)
        ]


def _key_lines(source: str) -> dict[_Path, int]:
    """Where each table and key starts. tomllib does not say."""
    lines: dict[_Path, int] = {}
    counts: dict[_Path, int] = {}
    table: _Path = ()
    open_quotes = ""
    for number, text in enumerate(source.split("\n"), 1):
        if not open_quotes and len(text) < 200 and (header := _HEADER.match(text)):
            table = _table_path(header[2].split("."), counts, is_array=header[1] == "[[")
            lines[table] = number
        elif not open_quotes and (key := _KEY.match(text)):
            lines.setdefault((*table, key[1]), number)
        for quotes in re.findall("'''|\"\"\"", text):
            open_quotes = "" if quotes == open_quotes else open_quotes or quotes
    return lines


def _table_path(names: list[str], counts: dict[_Path, int], *, is_array: bool) -> _Path:
    path: _Path = ()
    for depth, name in enumerate(names, 1):
        path = (*path, name.strip())
        if is_array and depth == len(names):
            counts[path] = counts.get(path, -1) + 1
        if path in counts:
            path = (*path, counts[path])
    return path
