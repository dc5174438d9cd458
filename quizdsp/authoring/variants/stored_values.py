"""Drawn values as JSON data, and back."""

import math
from collections.abc import Mapping
from typing import Any

from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.formula.scalars import describe
from quizdsp.authoring.formula.values import Value
from quizdsp.dsp import Signal


def stored(value: Value) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        raise FormulaError("A drawn value must be finite.")
    if isinstance(value, int | float | str):
        return value
    if isinstance(value, complex):
        return {"re": stored(value.real), "im": stored(value.imag)}
    if isinstance(value, list):
        return [stored(item) for item in value]
    if isinstance(value, Signal):
        return {"start": value.start, "samples": stored(list(value.samples))}
    raise FormulaError(f"Draw numbers, strings, lists or signals, and build {describe(value)} under [let].")


def restored_values(data: Mapping[str, Any]) -> dict[str, Value]:
    return {name: _restored(item) for name, item in data.items()}


def _restored(data: Any) -> Value:
    if isinstance(data, list):
        return [_restored(item) for item in data]
    if not isinstance(data, dict):
        return data
    if "samples" in data:
        return Signal(data["start"], tuple(_restored(data["samples"])))
    return complex(data["re"], data["im"])
