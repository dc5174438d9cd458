"""Random transforms and signals, written in several forms, with and without a mistake.

The algebra is done here in 40-digit arithmetic, and owes nothing to the grader. A form is a template with a
`{}` for each number, so that one writing can be rounded to any number of figures.
"""

import random
from dataclasses import dataclass, replace
from typing import NamedTuple

import mpmath

from quizdsp.answers import Expected, prepare

mp = mpmath.MPContext()
mp.dps = 40


class Writing(NamedTuple):
    template: str
    numbers: tuple = ()

    def text(self, figures):
        return self.template.format(*(f"{float(number):.{figures}g}" for number in self.numbers))


def write(template, *parts):
    """Fill each % with a writing or a number."""
    parts = [part if isinstance(part, Writing) else number(part) for part in parts]
    template %= tuple(part.template for part in parts)
    return Writing(template, tuple(value for part in parts for value in part.numbers))


def number(value):
    value = mp.mpc(value)
    if abs(value.imag) <= 1e-30 * abs(value):
        return Writing("({})" if value.real < 0 else "{}", (value.real,))
    return Writing("({}+{}*j)", (value.real, value.imag))


def join(operator, parts):
    return write("(" + operator.join(["%s"] * len(parts)) + ")", *parts) if parts else Writing("1")


def size(rng, decades=1):
    return mp.mpf(10) ** rng.uniform(-decades, decades)


def signed(rng, value):
    return value * rng.choice((1, -1))


def off(rng):
    return mp.mpf(rng.choice(("0.95", "1.05")))


def changed_at(items, index, *new):
    return (*items[:index], *new, *items[index + 1 :])


def with_conjugates(roots):
    return [each for root in roots for each in ((root, mp.conj(root)) if root.imag else (root,))]


def expanded(roots):
    coefficients = [mp.mpf(1)]
    for root in with_conjugates(roots):
        coefficients = [a - root * b for a, b in zip([*coefficients, 0], [0, *coefficients], strict=True)]
    return coefficients


def power(variable, exponent):
    return f"exp({exponent}*j*w)" if variable == "w" else f"{variable}^({exponent})"


def polynomial(variable, coefficients, highest):
    terms = [
        Writing(power(variable, highest - k)) if c == 1 else write(f"%s*{power(variable, highest - k)}", c)
        for k, c in enumerate(coefficients)
        if c
    ]
    return join("+", terms)


@dataclass(frozen=True)
class Rational:
    """gain·Π(x - zero)/Π(x - pole), where x is z, s or e^(jw). A complex root stands for a pair."""

    variable: str
    gain: object
    zeros: tuple
    poles: tuple
    forms = ("factored", "sections", "positive_powers", "negative_powers", "partial_fractions")

    @classmethod
    def draw(cls, rng):
        variable = rng.choice("zzsw")
        scale = size(rng, 6) if variable == "s" or rng.random() < 0.25 else 1

        def roots(count):
            found = []
            while (left := count - len(with_conjugates(found))) > 0:
                radius = size(rng) if variable == "s" else rng.uniform(0.05, 1.2)
                angle = rng.uniform(0.05, 3.09)
                if rng.random() < 0.3:  # A high Q: beside the unit circle, or beside the jω axis.
                    damping = 10 ** rng.uniform(-4, -2)
                    radius, angle = (radius, mp.pi / 2 + damping) if variable == "s" else (1 - damping, angle)
                if rng.random() < 0.05:
                    radius *= size(rng, 3)
                pair = left > 1 and rng.random() < 0.6
                found.append(scale * mp.mpc(radius * mp.expj(angle) if pair else signed(rng, radius)))
            return tuple(found)

        order = rng.randint(1, 4)
        return cls(
            variable, signed(rng, size(rng, rng.choice((1, 6)))), roots(rng.randint(0, order)), roots(order)
        )

    def spoilt(self, rng):
        field = rng.choice(["gain", "poles", *["zeros"] * bool(self.zeros)])
        if field == "gain":
            return replace(self, gain=self.gain * off(rng))
        roots = getattr(self, field)
        index = rng.randrange(len(roots))
        new = (
            []
            if rng.random() < 0.2 and (field == "zeros" or self.can_lose(roots[index]))
            else [roots[index] * off(rng)]
        )
        return replace(self, **{field: changed_at(roots, index, *new)})

    def can_lose(self, pole):
        return len(with_conjugates(self.poles)) - len(with_conjugates([pole])) >= max(
            1, len(with_conjugates(self.zeros))
        )

    def ratio(self, factors):
        return write("%s*%s/%s", self.gain, join("*", factors(self.zeros)), join("*", factors(self.poles)))

    def factored(self):
        return self.ratio(
            lambda roots: [polynomial(self.variable, [1, -r], 1) for r in with_conjugates(roots)]
        )

    def sections(self):
        return self.ratio(
            lambda roots: [polynomial(self.variable, expanded([r]), 2 if r.imag else 1) for r in roots]
        )

    def positive_powers(self, shift=0):
        b, a = [self.gain * c for c in expanded(self.zeros)], expanded(self.poles)
        top, bottom = (polynomial(self.variable, c, len(c) - 1 - shift) for c in (b, a))
        return write("%s/%s", top, bottom)

    def negative_powers(self):
        return self.positive_powers(len(with_conjugates(self.poles)))

    def partial_fractions(self):
        zeros, poles = with_conjugates(self.zeros), with_conjugates(self.poles)
        terms = [number(self.gain)] if len(zeros) == len(poles) else []
        for p in poles:
            residue = self.gain * mp.fprod(p - q for q in zeros) / mp.fprod(p - q for q in poles if q != p)
            terms.append(write("%s/%s", residue, polynomial(self.variable, [1, -p], 1)))
        return join("+", terms)


@dataclass(frozen=True)
class Taps:
    """A symmetric FIR filter, given by the taps from its centre outwards."""

    variable: str
    half: tuple
    forms = ("delays", "positive_powers", "centred")

    @classmethod
    def draw(cls, rng):
        scale, spread = size(rng, rng.choice((1, 6))), rng.choice((1, 1, 3))
        return cls(
            rng.choice("zw"), tuple(signed(rng, scale * size(rng, spread)) for _ in range(rng.randint(2, 8)))
        )

    def spoilt(self, rng):
        index = rng.randrange(len(self.half))
        return replace(
            self, half=changed_at(self.half, index, self.half[index] * rng.choice((0, off(rng), off(rng))))
        )

    def delays(self, highest=0):
        return polynomial(self.variable, [*self.half[:0:-1], *self.half], highest)

    def positive_powers(self):
        order = 2 * len(self.half) - 2
        return write(f"%s/{power(self.variable, order)}", self.delays(order))

    def centred(self):
        wave = "cos({0}*w)" if self.variable == "w" else "(z^{0}+z^-{0})/2"
        terms = [write(f"%s*{wave.format(k)}", 2 * tap) for k, tap in enumerate(self.half) if k and tap]
        centre = [number(self.half[0])] if self.half[0] else []
        return write(f"{power(self.variable, 1 - len(self.half))}*%s", join("+", centre + terms))


class Mode(NamedTuple):
    """gain·e^(rate·x)·cos(frequency·x + phase), with x counted from `start`, before which it is zero."""

    gain: object
    rate: object
    frequency: object
    phase: object
    start: int


@dataclass(frozen=True)
class Signal:
    variable: str
    modes: tuple
    impulses: tuple
    forms = ("cosines", "quadrature", "exponentials", "powers")

    @classmethod
    def draw(cls, rng):
        variable, scale = rng.choice("nnt"), size(rng, rng.choice((1, 6)))
        pace = size(rng, 6) if rng.random() < 0.3 else 1

        def mode():
            waves = rng.random() < 0.5
            radius = rng.choice((rng.uniform(0.05, 1.5), 1 - 10 ** rng.uniform(-4, -1)))
            rate = mp.log(radius * pace) if variable == "n" else -pace * size(rng)
            frequency = mp.mpf(rng.uniform(0.05, 3.09)) if variable == "n" else pace * size(rng)
            start = rng.choice((0, 0, 0, 1, rng.randint(-5, 5), rng.randint(6, 200)))
            return Mode(
                signed(rng, scale * size(rng)), rate, frequency * waves, rng.uniform(-3, 3) * waves, start
            )

        places = rng.sample(range(-20, 300), rng.choice((0, 0, 1, 2)))
        impulses = tuple((signed(rng, scale * size(rng)), place) for place in places)
        return cls(variable, tuple(mode() for _ in range(rng.randint(1, 3))), impulses)

    def spoilt(self, rng):
        if self.impulses and rng.random() < 0.3:
            weight, place = self.impulses[0]
            new = rng.choice(([], [(weight * off(rng), place)], [(weight, place + 1)]))
            return replace(self, impulses=changed_at(self.impulses, 0, *new))
        index = rng.randrange(len(self.modes))
        mode = self.modes[index]
        rate = mode.rate + mp.log(off(rng)) if self.variable == "n" else mode.rate * off(rng)
        mistakes = [
            [mode._replace(gain=mode.gain * off(rng))],
            [mode._replace(rate=rate)],
            [mode._replace(start=mode.start + rng.choice((1, -1)))],
            *[[mode._replace(frequency=mode.frequency * off(rng))]] * bool(mode.frequency),
            *[[]] * (len(self.modes) > 1),
        ]
        return replace(self, modes=changed_at(self.modes, index, *rng.choice(mistakes)))

    def total(self, shape):
        terms = [write(f"%s*delta({self.variable}-({place}))", weight) for weight, place in self.impulses]
        for mode in self.modes:
            x = f"({self.variable}-({mode.start}))" if mode.start else self.variable
            terms.append(write(f"%s*u({x})", shape(mode, x)))
        return join("+", terms)

    def envelope(self, mode, x):
        return (
            write(f"%s^{x}", mp.exp(mode.rate)) if self.variable == "n" else write(f"exp(%s*{x})", mode.rate)
        )

    def cosines(self, envelope=None):
        def shape(mode, x):
            wave = write(f"cos(%s*{x}+%s)", mode.frequency, mode.phase) if mode.frequency else Writing("1")
            return write("%s*%s*%s", mode.gain, (envelope or self.envelope)(mode, x), wave)

        return self.total(shape)

    def exponentials(self):
        return self.cosines(lambda mode, x: write(f"exp(%s*{x})", mode.rate))

    def quadrature(self):
        def shape(mode, x):
            a, b = mode.gain * mp.cos(mode.phase), -mode.gain * mp.sin(mode.phase)
            waves = write(f"(%s*cos(%s*{x})+%s*sin(%s*{x}))", a, mode.frequency, b, mode.frequency)
            return write("%s*%s", waves if mode.frequency else a, self.envelope(mode, x))

        return self.total(shape)

    def powers(self):
        def shape(mode, x):
            pole, weight = mp.mpc(mode.rate, mode.frequency), mode.gain * mp.expj(mode.phase)
            pairs = (
                [(weight / 2, pole), (mp.conj(weight) / 2, mp.conj(pole))]
                if mode.frequency
                else [(weight, pole)]
            )
            if self.variable == "n":
                return join("+", [write(f"%s*%s^{x}", c, mp.exp(p)) for c, p in pairs])
            return join("+", [write(f"%s*exp(%s*{x})", c, p) for c, p in pairs])

        return self.total(shape)


class Case(NamedTuple):
    """`wrong` is None when rounding leaves nothing of the mistake in the numbers written."""

    variable: str
    reference: str
    right: str
    wrong: str | None
    kind: str = "expression"

    def verdict(self, answer):
        variables = () if self.kind == "set" else (self.variable,)
        return prepare(Expected(self.kind, self.reference, variables)).check(answer, feedback=False).verdict


def _could_be_rounded_from(writing, truth, figures):
    """Whether each number written is the right one, to the figures that its text shows.

    Text drops trailing zeros, so 11.70 is written 11.7, which is also 11.746 to three figures.
    """
    if writing.template != truth.template:
        return False
    shown = [float(f"{float(value):.{figures}g}") for value in writing.numbers]
    return all(
        abs(value - exact) <= 10 ** (mp.floor(mp.log10(abs(value))) + 1 - figures)
        or value == float(f"{float(exact):.3g}")
        for value, exact in zip(shown, truth.numbers, strict=True)
    )


def draw_case(seed):
    rng = random.Random(seed)
    model = rng.choice((Rational, Rational, Taps, Signal, Signal)).draw(rng)
    reference = getattr(model, rng.choice(model.forms))().text(12)
    form, figures = rng.choice(model.forms), rng.choice((3, 4, 12))
    right, wrong = getattr(model, form)(), getattr(model.spoilt(rng), form)()
    hidden = _could_be_rounded_from(wrong, right, figures)
    return Case(model.variable, reference, right.text(figures), None if hidden else wrong.text(figures))
