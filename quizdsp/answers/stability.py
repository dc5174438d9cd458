"""Whether a typed pole keeps its distance from the unit circle and from the jω axis.

That distance sets a system's stability and time constant: 1.004 is within 1% of 0.995, and is unstable.
"""

from quizdsp.answers.digits import FEWEST_FIGURES, Numeral, in_rectangular_form, is_decimal, is_rounding

_ON_IT = 1e-10
_COMPUTED = 2e-5  # What a computer's root finder leaves, even at a triple root.
LEFT_BY_WORKING = 8e-4  # What working to three figures leaves, beside a value of 1.


def _share(rtol: float) -> float:
    """How much of the distance may be lost or gained: a tenth, at the usual tolerance."""
    return min(max(0.1, 10 * rtol), 0.9)


def _is_rounded(true: complex, typed: complex) -> bool:
    """Two figures do for a complex pole, whose distance nobody reads off its digits."""
    return is_rounding(true, typed, fewest=2 if typed.imag else FEWEST_FIGURES, cut_off=True)


def keeps_from_circle(true: complex, typed: complex, rtol: float) -> bool:
    wanted, given = abs(true) - 1, abs(typed) - 1
    on_an_axis = not (typed.real and typed.imag)
    if abs(given - wanted) <= _share(rtol) * abs(wanted) + _ON_IT:
        return True
    if abs(wanted) <= _ON_IT and abs(given) <= (_COMPUTED if on_an_axis else LEFT_BY_WORKING):
        return True
    # 1 and e^(jθ) say that the pole is on the circle. 1.00 and 0.6 + 0.8j may have been rounded onto it.
    shows_figures = isinstance(typed, Numeral) and typed.figures >= FEWEST_FIGURES
    if abs(given) <= _ON_IT and not shows_figures and (on_an_axis or not is_decimal(typed)):
        return False
    return _is_rounded(true, typed)


def keeps_from_axis(true: complex, typed: complex, rtol: float) -> bool:
    size, noise = abs(true), _ON_IT * abs(true)
    if abs(typed.real - true.real) <= _share(rtol) * abs(true.real) + noise or not true:
        return True
    if abs(true.real) <= noise and abs(typed.real) <= LEFT_BY_WORKING * min(1, size):
        return True
    return bool(typed.real) and _is_rounded(true, typed)


def keeps_its_pair(true: complex, typed: complex) -> bool:
    """Whether a complex pole, which rings, is still complex, as far as the figures typed can show."""
    is_real = abs(true.imag) <= _ON_IT * abs(true)
    return bool(typed.imag) or is_real or in_rectangular_form(true, typed, cut_off=True)


def crosses_circle(true: complex, typed: complex) -> bool:
    """Whether the two lie clearly on opposite sides, and rounding does not account for it."""
    wanted, given = abs(true) - 1, abs(typed) - 1
    return (
        wanted * given < 0 and min(abs(wanted), abs(given)) > LEFT_BY_WORKING and not _is_rounded(true, typed)
    )


def sure_distance(true: complex, rtol: float, *, in_z: bool) -> float:
    """How far a pole may move in any direction, and still keep its distances."""
    size, margin = abs(true), abs(abs(true) - 1)
    if abs(true.real) > _ON_IT * size:
        from_axis = _share(rtol) * abs(true.real)
    else:
        from_axis = LEFT_BY_WORKING * min(1, size or 1)
    on_the_circle = LEFT_BY_WORKING if true.real and true.imag else _COMPUTED
    from_circle = _share(rtol) * margin if margin > _ON_IT else on_the_circle
    return 0.999 * (min(from_axis, from_circle) if in_z else from_axis)
