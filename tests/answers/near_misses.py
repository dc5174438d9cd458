"""Random answers that a tolerance of 1% would blur: a count that is one off, a pole beside the unit circle.

Each case has a right answer, exact or honestly rounded, and a wrong one within about 1% of the reference.
"""

import cmath
import math
import random

from tests.answers.random_functions import Case


def shown(value, figures):
    """As a careful student writes it, with the zeros that count."""
    if isinstance(value, complex):
        return f"({value.real:#.{figures}g}{value.imag:+#.{figures}g}j)".replace(".j", "j")
    return f"{value:#.{figures}g}".rstrip(".")


# A variable, and ways of writing one function of a count. {rate} is 2π/count, and {half} is half the count.
COUNTED = [
    ("n", ["0.5-0.5*cos(2*pi*n/{count})", "sin(pi*n/{count})^2", "0.5(1-cos(pi*n/{half}))"]),
    ("n", ["0.54-0.46*cos(2*pi*n/{count})", "0.54+0.46cos(2pi(n-{half})/{count})"]),
    ("n", ["(0.42-0.5cos(2pi*n/{count})+0.08cos(4pi*n/{count}))(u(n)-u(n-9000))"]),
    ("n", ["1-abs(2n-{count})/{count}", "1-abs(n/{half}-1)", "1-abs(n-{half})/{half}"]),
    ("n", ["sin(0.3pi(n-{half}))/(pi(n-{half}))", "0.3sinc(0.3(n-{half}))"]),
    ("n", ["exp(-j*2*pi*3*n/{count})", "cos(6pi*n/{count})-j*sin(6pi*n/{count})"]),
    ("n", ["0.99^(n-{count})*u(n-{count})"]),
    ("w", ["exp(-j*w*{half})", "exp(-j*{count}*w/2)", "cos({half}w)-j*sin({half}w)"]),
    ("w", ["sin({half}*w)/sin(w/2)", "sin({count}w/2)/sin(0.5w)"]),
    ("w", ["0.707*cos(w/2)*exp(-j*w*{half})"]),
    ("w", ["pi*delta(w-2pi/{count})", "pi*delta(w-pi/{half})"]),
    ("z", ["(1-z^-8)/({count}*(1-z^-1))", "(1/{count})(1-z^-8)/(1-z^-1)"]),
    ("s", ["exp(-{half}*s)/(s+2)", "exp(-s*{count}/2)/(2+s)"]),
    ("t", ["cos(2*pi*{count}*t)", "cos(4pi*{half}t)", "Re(exp(j*2pi*{count}t))"]),
    ("t", ["exp(-900t)*sin(2*pi*{count}*t)*u(t)", "u(t)sin(4pi*{half}t)/exp(900t)"]),
    ("t", ["exp(-900t)*cos({count}*t)*u(t)"]),
    ("t", ["u(t)-u(t-{half})", "u(t)*u({half}-t)"]),
    ("Omega", ["pi*delta(Omega-2*pi*{count})", "pi*delta(Omega-4pi*{half})"]),
]
# The same, with a rate that the student works out and rounds.
ROUNDED = [
    ("n", "0.54-0.46*cos({}*n)", "2*pi/{}", lambda count: math.tau / count),
    ("n", "0.9^n*sin({}*n)*u(n)", "2*pi/{}", lambda count: math.tau / count),
    ("t", "cos({}*t)", "2*pi*{}", lambda count: math.tau * count),
    ("t", "exp(-900t)*sin({}*t)*u(t)", "2*pi*{}", lambda count: math.tau * count),
    ("t", "cos(2*pi*{}*t)", "({}.1/3)", lambda count: (count + 0.1) / 3),
    ("w", "exp(-j*w*{})", "sqrt({}.3)", lambda count: math.sqrt(count + 0.3)),
]


def draw_miscount(seed):
    rng = random.Random(seed)
    count = rng.choice((2 ** rng.randint(6, 12) - rng.randint(0, 1), rng.randint(60, 4000), 1000))
    other = count + rng.choice((1, -1))
    if rng.random() < 0.25:
        variable, form, exact, rate = rng.choice(ROUNDED)
        right = form.format(shown(rate(count), rng.choice((3, 4, 6))))
        # Past about 1,900, being one off does no more than taking π as 3.14.
        wrong = form.format(shown(rate(other), 6)) if "pi" in exact and count < 1800 else None
        return Case(variable, form.format(exact.format(count)), right, wrong)
    variable, forms = rng.choice(COUNTED)
    texts = (rng.choice(forms).format(count=n, half=f"{n / 2:g}") for n in (count, count, other))
    return Case(variable, *texts)


def draw_near_pole(seed):
    """The wrong pole is on the circle, across it, or at three times or a third of the distance."""
    rng = random.Random(seed)
    margin = rng.choice((-1, -1, 1)) * 10 ** rng.uniform(-3.3, -2.3)
    radius, other = 1 + margin, 1 + margin * rng.choice((0, -1, 3, 1 / 3))
    if rng.random() < 0.15:
        radius, other = 1.0, radius
    kind, figures = rng.choice(("set", "set", "roc", "expression")), rng.choice((3, 4, 6))
    turn = cmath.exp(1j * rng.uniform(0.1, 3)) if kind == "set" and rng.random() < 0.5 else 1
    variable, form = {
        "set": ("z", "{{{}, 0.5}}"),
        "roc": ("z", rng.choice(("|z|>{}", "|z|<{}", "0.5<|z|<{}"))),
        "expression": rng.choice((("z", "z/(z-{})"), ("n", "{}^n*u(n)"), ("w", "2/(1-{}*exp(-j*w))"))),
    }[kind]
    if turn == 1 and other == 1:
        wrong = "1"
    elif radius == 1 and turn != 1:
        wrong = shown((1 + 2 * margin) * turn, 6)
    else:
        wrong = shown(other * turn, 6)
    texts = (form.format(text) for text in (shown(radius * turn, 12), shown(radius * turn, figures), wrong))
    return Case(variable, *texts, kind)
