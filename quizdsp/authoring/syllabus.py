"""The formula reference: every formula that the built-in templates cover."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files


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
    source = (files("quizdsp") / "bank" / "syllabus.toml").read_text(encoding="utf-8")
    return tuple(
        Formula(id=formula_id, topic=formula_id.partition("/")[0], **fields)
        for formula_id, fields in tomllib.loads(source).items()
    )
