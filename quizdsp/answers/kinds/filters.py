"""Digital filters. A template's checks say which are right; here one is only compared with another."""

import math
import re
from collections.abc import Callable, Sequence

from quizdsp.answers.evaluation import no_value
from quizdsp.answers.kinds.base import RIGHT, Grader, Mark, Tolerance
from quizdsp.answers.kinds.sequences import SequenceGrader
from quizdsp.answers.kinds.sets import SetGrader
from quizdsp.answers.kinds.signals import SignalGrader
from quizdsp.answers.limits import MAX_PASTED_LENGTH
from quizdsp.answers.notation.printing import typeset_numbers
from quizdsp.answers.notation.text import Text
from quizdsp.answers.systems.designs import ListReaders, read_design
from quizdsp.answers.systems.factors import MAX_ZEROS
from quizdsp.answers.systems.values import Design, Section

_IMPULSE = re.compile("δ|delta")
_PER_LINE = 4
_MOST_PREVIEWED = 8
_PROBES_PER_COEFFICIENT = 16


class FilterGrader(Grader[Design]):
    max_length = MAX_PASTED_LENGTH

    def read(self, text: Text) -> Design:
        readers = ListReaders(self._coefficients, SetGrader(self.setting).read)
        try:
            return read_design(text, readers)
        except ArithmeticError as error:
            raise no_value(error) from None

    def _coefficients(self, text: Text) -> Sequence[complex]:
        if not _IMPULSE.search(text.string):
            return SequenceGrader(self.setting).read(text)
        taps = SignalGrader(self.setting).read(text)
        if taps.start < 0:
            raise text.error("This filter is not causal. Delay it, so that it starts at n = 0.")
        return [0.0] * min(taps.start, MAX_ZEROS + 1) + list(taps.values)

    def show(self, value: Design) -> str:
        return exact_text(value)

    def typeset(self, value: Design) -> str:
        return typeset_design(value, _MOST_PREVIEWED)

    def mark(self, reference: Design, answer: Design, tolerance: Tolerance) -> Mark:
        """Right if the frequency response is the same, however it is cut into sections."""
        import numpy as np

        sections = (*reference.sections, *answer.sections)
        count = _PROBES_PER_COEFFICIENT * sum(len(b) + len(a) for b, a in sections)
        beside_poles = [abs(np.angle(np.roots(a))) + 1e-9 for _, a in sections]
        delay = np.exp(-1j * np.concatenate([np.linspace(1e-9, math.pi, count), *beside_poles]))
        with np.errstate(all="ignore"):
            right, own = (
                np.prod(
                    [np.polyval(b[::-1], delay) / np.polyval(a[::-1], delay) for b, a in each.sections], 0
                )
                for each in (reference, answer)
            )
            allowed = tolerance.rtol * np.maximum(abs(right), abs(right).mean())
            return RIGHT if np.all(abs(own - right) <= allowed) else Mark(0.0)

    def example(self) -> str:
        return "b = [0.2, 0.2], a = [1, -0.6]; or taps, H(z), sos, or zeros, poles and gain, typed or pasted"


def exact_text(design: Design) -> str:
    """With every digit: twelve figures can move the poles of a long denominator."""
    return show_design(design, lambda number: repr(number).removesuffix(".0"))


def show_design(design: Design, write: Callable[[float], str]) -> str:
    def listed(values: Sequence[float]) -> str:
        return f"[{', '.join(map(write, values))}]"

    def in_z(values: Sequence[float]) -> str:
        terms = (write(value) + (f"*z^-{k}" if k else "") for k, value in enumerate(values) if value)
        return f"({' + '.join(terms).replace('+ -', '- ')})"

    sections = design.sections
    if len(sections) == 1:
        [(b, a)] = sections
        return f"b = {listed(b)}" + (f", a = {listed(a)}" if len(a) > 1 else "")
    if all(len(b) <= 3 and len(a) <= 3 for b, a in sections):
        return f"sos = [{', '.join(listed(_row(section)) for section in sections)}]"
    return "H(z) = " + " * ".join(in_z(b) + (f"/{in_z(a)}" if len(a) > 1 else "") for b, a in sections)


def typeset_design(design: Design, most: float = math.inf) -> str:
    """Each section's b and a, to six figures. A list, or a cascade, of more than `most` is cut short."""
    lines = []
    sections = design.sections
    for number, section in enumerate(sections, 1):
        if 2 * number > most:
            lines.append(rf"&\ldots\ \text{{{len(sections)} sections in all}}")
            break
        index = f"_{{{number}}}" if len(sections) > 1 else ""
        lines.append(_typeset_list(f"b{index}", section.b, most))
        lines += [_typeset_list(f"a{index}", section.a, most)] if len(section.a) > 1 else []
    return r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}"


def _typeset_list(name: str, values: Sequence[float], most: float) -> str:
    items = ["{" + typeset_numbers(f"{value:.6g}") + "}" for value in values]
    count = ""
    if len(items) > most:
        items, count = [*items[:2], r"\ldots", items[-1]], rf" \\ &\quad\text{{{len(items)} in all}}"
    rows = (r",\ ".join(items[k : k + _PER_LINE]) for k in range(0, len(items), _PER_LINE))
    return rf"{name} &= \{{" + r", \\ &\qquad ".join(rows) + r"\}" + count


def _row(section: Section) -> list[float]:
    return [value for side in section for value in (*side, 0.0, 0.0)[:3]]
