"""Values that were counted or stated rather than worked out, and so are never a rounding of each other."""

import math

from quizdsp.answers.digits import FEWEST_FIGURES, figures_shown, is_decimal

_NOISE = 1e-11
_LARGEST = 1e9  # Past this, the noise of twelve figures would make every value a count.


def is_count(value: float) -> bool:
    """Whether `value` is a whole number or a half, as a length or the delay of a symmetric filter is."""
    return 0 < abs(value) < _LARGEST and abs(math.remainder(value, 0.5)) <= _NOISE * abs(value)


def are_counts(*values: float) -> bool:
    """Whether all are counts in one way: as they are, in multiples of π, or as the N of 2π/N."""
    return all(values) and (
        all(map(is_count, values))
        or all(is_count(value / math.pi) for value in values)
        or all(is_count(math.tau / value) for value in values)
    )


def may_be_rounded(stated: float, typed: float) -> bool:
    """Whether `typed` may stand for a place near it. 2.5 and π/4 need no rounding, in their own units."""
    units = (1, math.pi)
    return not are_counts(stated, typed) and not any(
        figures_shown(stated / unit) <= FEWEST_FIGURES and is_decimal(typed / unit) for unit in units
    )
