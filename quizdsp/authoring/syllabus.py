"""The formula reference: every formula that the built-in templates cover."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any


@dataclass(frozen=True)
class Formula:
    """One entry. `latex` is display maths; `note` and `misprint` are Markdown, and may be empty."""

    id: str
    title: str
    topic: str
    latex: str
    note: str = ""
    misprint: str = ""


@cache
def formulas() -> tuple[Formula, ...]:
    """All formulas in teaching order. A formula's topic is the part of its id before the slash."""
    return tuple(
        Formula(id=formula_id, topic=formula_id.partition("/")[0], **fields)
        for formula_id, fields in _read("syllabus").items()
    )


@cache
def tables() -> dict[str, list[Formula]]:
    """Transform pairs and properties, by the table's title. A formula that only a table has has no id."""
    by_id = {formula.id: formula for formula in formulas()}
    return {
        title: [by_id[row] if isinstance(row, str) else Formula(id="", topic="", **row) for row in rows]
        for title, rows in _read("tables").items()
    }


@cache
def prerequisites() -> dict[str, list[str]]:
    """For each mathematical tool, patterns for the ids of the formulas that lean on it."""
    return _read("prerequisites")


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((files("quizdsp") / "bank" / f"{name}.toml").read_text(encoding="utf-8"))
