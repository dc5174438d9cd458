"""Checks on what a template passes to a figure, which can be anything its formulas compute."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from quizdsp.errors import QuizdspError

T = TypeVar("T")

LARGEST = 1e30
ROUNDING_NOISE = 1e-12


class FigureError(QuizdspError, ValueError):
    """A figure cannot be drawn from these arguments."""


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)


def items(value: Any, name: str, most: int, least: int = 1) -> list[Any]:
    if not is_list(value):
        raise FigureError(f"{name} must be a list")
    if not least <= len(value) <= most:
        allowed = most if least == most else f"{least} to {most}"
        raise FigureError(f"{name} has {len(value)} items, but must have {allowed}")
    return list(value)


def number(value: Any, name: str) -> complex:
    if isinstance(value, str):
        raise FigureError(f"{name}: expected a number, not text")
    try:
        result = complex(value)
    except OverflowError:
        result = complex(math.inf)
    except (TypeError, ValueError):
        raise FigureError(f"{name}: expected a number, not a {type(value).__name__}") from None
    if not (abs(result.real) <= LARGEST and abs(result.imag) <= LARGEST):
        raise FigureError(f"{name}: every number must be finite and at most {LARGEST:g} in size")
    return result if abs(result) >= 1 / LARGEST else 0j


def real(value: Any, name: str) -> float:
    result = number(value, name)
    if abs(result.imag) > 1e-9 * max(1.0, abs(result.real)):
        raise FigureError(f"{name}: expected a real number, not {result:g}")
    return result.real


def numbers(value: Any, name: str, most: int, least: int = 1) -> list[complex]:
    return [number(item, name) for item in items(value, name, most, least)]


def reals(value: Any, name: str, most: int, least: int = 1) -> list[float]:
    return [real(item, name) for item in items(value, name, most, least)]


def integer(value: Any, name: str, least: int, most: int) -> int:
    result = real(value, name)
    if not (result.is_integer() and least <= result <= most):
        raise FigureError(f"{name} must be a whole number from {least} to {most}")
    return int(result)


def one_of(value: T, name: str, allowed: Sequence[T]) -> T:
    if is_list(value) or value not in allowed:
        raise FigureError(f"{name} must be one of {', '.join(map(repr, allowed))}")
    return allowed[allowed.index(value)]


def without_noise(values: Sequence[float]) -> list[float]:
    """Zero what is only rounding error beside the other values, such as sin(pi) among ones."""
    noise = ROUNDING_NOISE * max(map(abs, values))
    return [value if abs(value) > noise else 0.0 for value in values]
