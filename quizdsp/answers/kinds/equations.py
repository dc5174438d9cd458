"""Linear difference and differential equations, which may be scaled, rearranged and shifted in time."""

import math
from collections.abc import Callable, Iterator

from quizdsp.answers.digits import last_place
from quizdsp.answers.kinds.base import RIGHT, Grader, Mark, Tolerance
from quizdsp.answers.notation.printing import show_number, typeset_numbers
from quizdsp.answers.notation.text import Text
from quizdsp.answers.systems.equations import read_equation
from quizdsp.answers.systems.values import Equation, Summand

_Weights = dict[tuple[str, int], complex]
_NOISE = 1e-11
# A pole's distance from the unit circle may be off by this many times the tolerance.
_POLE_ALLOWANCE = 5
_MOST_POLES = 64


class EquationGrader(Grader[Equation]):
    def read(self, text: Text) -> Equation:
        return read_equation(text)

    def show(self, value: Equation) -> str:
        return show_equation(value)

    def typeset(self, value: Equation) -> str:
        return typeset_equation(value, lambda weight: typeset_numbers(show_number(weight)))

    def mark(self, reference: Equation, answer: Equation, tolerance: Tolerance) -> Mark:
        wanted, given = reference.weights(), answer.weights()
        if reference.continuous != answer.continuous and any(order for _, order in (*wanted, *given)):
            return Mark(
                0.0, remark=f"Give a {'differential' if reference.continuous else 'difference'} equation."
            )
        if {signal for signal, _ in wanted} != {signal for signal, _ in given}:
            names = ", ".join(sorted({signal or "a constant" for signal, _ in wanted}))
            return Mark(0.0, remark=f"The equation should hold these and no others: {names}.")
        output = next(signal for signal, _ in wanted if signal)

        def is_right(weights: _Weights) -> bool:
            return _agree(wanted, weights, output, tolerance, reference.continuous)

        if is_right(given):
            return RIGHT
        slips = _without_slips(wanted, given, output, reference.continuous)
        return Mark(0.0, next((slip for slip, mended in slips if is_right(mended)), None))

    def example(self) -> str:
        return "y[n] = 0.3y[n-1] + 7x[n-2], or y'' + 7y' = 3 dx/dt"


def _agree(wanted: _Weights, given: _Weights, output: str, tolerance: Tolerance, continuous: bool) -> bool:
    if wanted.keys() != given.keys() or (tolerance.rounding_only and not _is_rounding(wanted, given)):
        return False
    rtol = tolerance.rtol
    lead = _leading(wanted, output, continuous)
    scaled = {key: weight * wanted[lead] / given[lead] for key, weight in given.items()}
    if not all(abs(scaled[key] - weight) <= (rtol + _NOISE) * abs(weight) for key, weight in wanted.items()):
        return False
    return continuous or _is_rounding(wanted, given) or _keeps_poles(wanted, scaled, output, rtol)


def _leading(weights: _Weights, output: str, continuous: bool) -> tuple[str, int]:
    """The output's highest derivative, or its latest sample."""
    return (max if continuous else min)(key for key in weights if key[0] == output)


def _is_rounding(wanted: _Weights, given: _Weights) -> bool:
    """Whether some multiple of the reference rounds to the weights given."""
    lows, highs = zip(
        *(
            (
                (abs(weight) - (room := _half_unit(weight))) / abs(wanted[key]),
                (abs(weight) + room) / abs(wanted[key]),
            )
            for key, weight in given.items()
        ),
        strict=True,
    )
    return bool(max(lows) <= min(highs) * (1 + _NOISE))


def _half_unit(weight: complex) -> float:
    """Half a unit in the last figure. A weight of 1 is not typed at all, so it is exact."""
    if abs(weight) == 1:
        return 0.0
    return last_place(max(abs(weight.real), abs(weight.imag))) / 2


def _keeps_poles(wanted: _Weights, scaled: _Weights, output: str, rtol: float) -> bool:
    """Whether the feedback is alike on the unit circle beside each pole: 1% separates 0.995 from 1.004."""
    import numpy as np

    delays = [order for signal, order in wanted if signal == output]
    step = math.gcd(*delays) or 1
    if max(delays) > _MOST_POLES * step:
        return True
    true, typed = (
        [weights.get((output, delay), 0) for delay in range(0, max(delays) + 1, step)]
        for weights in (wanted, scaled)
    )
    beside = np.exp(1j * np.angle(np.roots(true)))
    right, own = np.polyval(true, beside), np.polyval(typed, beside)
    return bool(np.all(abs(own - right) <= _POLE_ALLOWANCE * rtol * abs(right) + _NOISE * abs(true[0])))


def _without_slips(
    wanted: _Weights, given: _Weights, output: str, continuous: bool
) -> Iterator[tuple[str, _Weights]]:
    """The answer as it would be without each common slip."""
    lead = _leading(given, output, continuous)
    yield "crossing", {key: -w if key[0] == output and key != lead else w for key, w in given.items()}
    yield "sign", {key: w if key[0] == output else -w for key, w in given.items()}
    other = next((key for key in wanted if key[0] != output), None)
    if other in given and lead in wanted and other:
        gain = (wanted[other] / wanted[lead]) / (given[other] / given[lead])
        if abs(gain - 1) > 0.05:
            yield "gain", {key: w if key[0] == output else gain * w for key, w in given.items()}


def show_equation(equation: Equation) -> str:
    def term(summand: Summand, size: complex) -> str:
        number = f"({show_number(size)})" if size.imag else show_number(size)
        mention = _mention(summand.signal, summand.order, equation.continuous)
        return mention if mention and size == 1 else f"{number}*{mention}".removesuffix("*")

    return _written(equation, term)


def typeset_equation(equation: Equation, typeset_weight: Callable[[complex], str]) -> str:
    def term(summand: Summand, size: complex) -> str:
        number = f"({typeset_weight(size)})" if size.imag else typeset_weight(size)
        name = summand.signal
        symbol = (
            r"\delta " if name == "delta" else rf"{name[0]}_{{\mathrm{{{name[1:]}}}}}" if name[1:] else name
        )
        mention = _mention(symbol, summand.order, equation.continuous)
        return mention if mention and size == 1 else rf"{number}\,{mention}".removesuffix(r"\,")

    return _written(equation, term)


def _mention(name: str, order: int, continuous: bool) -> str:
    if not name:
        return ""
    if name[1:].isalpha() and name != "delta":
        name = f"{name[0]}_{{{name[1:]}}}"
    return name + ("'" * order + "(t)" if continuous else f"[n{-order:+}]" if order else "[n]")


def _written(equation: Equation, term: Callable[[Summand, complex], str]) -> str:
    def side(summands: tuple[Summand, ...]) -> str:
        text = ""
        for summand in summands:
            negative = not summand.weight.imag and summand.weight.real < 0
            sign = (" - " if negative else " + ") if text else "-" * negative
            text += sign + term(summand, -summand.weight if negative else summand.weight)
        return text or "0"

    return f"{side(equation.left)} = {side(equation.right)}"
