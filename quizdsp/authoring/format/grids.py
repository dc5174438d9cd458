"""Reading a part's `input` and `grid`: whether its answer can be drawn, and on what axes."""

import ast
import math
from dataclasses import replace

from quizdsp.authoring.errors import FormulaError
from quizdsp.authoring.format.fields import Fields
from quizdsp.authoring.formula import scalars, values
from quizdsp.authoring.formula.budget import Budget
from quizdsp.authoring.formula.interpreter import CONSTANTS, Interpreter, Locals
from quizdsp.authoring.formula.syntax import parse_formula
from quizdsp.authoring.formula.values import Value
from quizdsp.figures.grids import MOST_STEPS, Axis, Grid, is_multiple
from quizdsp.figures.labels import LONGEST_LABEL

DRAWN_KINDS = ("set", "signal", "curve")
_Z_AXIS = Axis(-1.5, 1.5, 0.1)
_DEFAULTS = {
    "z": Grid("z-plane", _Z_AXIS, _Z_AXIS, marks="poles"),
    "s": Grid("s-plane", Axis(-8, 8, 0.5), Axis(-8, 8, 0.5), marks="poles"),
    "signal": Grid("stems", Axis(-8, 8, 1), Axis(-10, 10, 1), axis="n"),
    "curve": Grid("curve", Axis(-8, 8, 0.5), Axis(-5, 5, 0.5), axis="t"),
}
_KEYS = {
    "z": ("plane", "marks", "x", "angle_step"),
    "s": ("plane", "marks", "x", "y"),
    "signal": ("x", "y", "label", "axis"),
    "curve": ("x", "y", "label", "axis"),
}


def read_grid(part: Fields, kind: str) -> Grid | None:
    """The part's grid, or None if its answer is only typed."""
    route = _one_of(part, "input", ("plot", "text") if kind == "curve" else ("text", "plot"))
    fields = part.table("grid")
    if route == "text":
        if fields.keys():
            raise part.error("grid", "Only a part with input = \"plot\" has a 'grid'.")
        return None
    if kind not in DRAWN_KINDS:
        raise part.error("input", "Only a set, a signal or a curve can be drawn on a plot.")
    if part.get("form", str) not in (None, "value"):
        raise part.error("form", "A drawn answer is written by the plot, so it cannot be held to this form.")
    sort = _one_of(fields, "plane", ("z", "s")) if kind == "set" else kind
    fields.allow_only(_KEYS[sort])
    default = _DEFAULTS[sort]
    x = _axis(fields, "x", default.x)
    if sort == "z" and (x.low != -x.high or x.high < 1):
        raise fields.error("x", "The z-plane is centred on 0 and holds the unit circle: [-1.5, 1.5, 0.1].")
    if sort == "signal" and x.step != 1:
        raise fields.error("x", "A signal has a stem at every whole index, so the step of 'x' is 1.")
    return replace(
        default,
        x=x,
        y=x if sort == "z" else _axis(fields, "y", default.y),
        label=_label(fields, "label"),
        axis=_label(fields, "axis") or default.axis,
        marks=_one_of(fields, "marks", ("poles", "zeros")) if kind == "set" else None,
        angle_step=_angle_step(fields),
    )


def _one_of(fields: Fields, key: str, allowed: tuple[str, ...]) -> str:
    """The first is the default."""
    value = fields.get(key, str)
    if value not in (None, *allowed):
        raise fields.error(key, f"'{key}' is " + " or ".join(f'"{name}"' for name in allowed) + ".")
    return value or allowed[0]


def _label(fields: Fields, key: str) -> str:
    label = fields.get(key, str) or ""
    if len(label) > LONGEST_LABEL:
        raise fields.error(key, f"'{key}' may have at most {LONGEST_LABEL} characters.")
    return label


def _axis(fields: Fields, key: str, default: Axis) -> Axis:
    numbers = _constants(fields, key)
    if numbers is None:
        return default
    if len(numbers) != 3 or not (numbers[0] <= 0 <= numbers[1] and 1e-9 <= numbers[2] <= 1e9):
        raise fields.error(key, f"'{key}' is \"[low, high, step]\", with 0 in its range and a positive step.")
    axis = Axis(*numbers)
    if not (1.5 < axis.steps < MOST_STEPS + 0.5 and axis.holds(axis.low) and axis.holds(axis.high)):
        cause = f"'{key}' must span 2 to {MOST_STEPS} steps, with both ends on multiples of the step."
        raise fields.error(key, cause)
    return axis


def _angle_step(fields: Fields) -> float | None:
    numbers = _constants(fields, "angle_step")
    if numbers is None:
        return None
    if len(numbers) != 1 or not (math.pi / 24.5 < numbers[0] < 2 and is_multiple(math.pi, numbers[0])):
        raise fields.error("angle_step", "'angle_step' is pi over a whole number from 2 to 24: \"pi/12\".")
    return numbers[0]


class _Constants:
    """What a grid's formulas can reach. With no draw in reach, a grid cannot follow the key."""

    def __init__(self) -> None:
        self.budget = Budget()

    def lookup(self, name: str) -> Value:
        if name not in CONSTANTS:
            raise FormulaError(
                f"A grid cannot use '{name}'. It is the same in every variant, so that it gives no key away."
            )
        return CONSTANTS[name]

    def call(self, node: ast.Call, name: str, local: Locals) -> Value:
        raise FormulaError("A grid is written with numbers and pi, and calls no function.")


def _constants(fields: Fields, key: str) -> list[float] | None:
    """The number or numbers under a key."""
    if key not in fields.keys():  # noqa: SIM118
        return None
    formula = parse_formula(fields.formula_source(key), fields.line(key))
    try:
        value = Interpreter(_Constants()).run(formula, {})
        listed = values.items(value) if isinstance(value, list) else [value]
        return [float(scalars.real(number)) for number in listed]
    except FormulaError as error:
        raise error.placed(formula.line) from None
