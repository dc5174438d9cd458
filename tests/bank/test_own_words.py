"""Every built-in question reads its own labels, item names and options."""

import random
import re

import pytest

import quizdsp
from quizdsp.answers import prepare
from quizdsp.authoring.catalog import builtin_ids
from quizdsp.courses.stored_variants import AnswerFormat

# Maths that comes before any of these words is what the part asks for. After them, it is a given.
GIVEN = re.compile(
    r"\b(?:at|of|for|in|from|to|with|between|when|that|which|if|over|on|by|through|is|as|all)\b", re.I
)
LISTED = re.compile(r"\$([^$=]+(?:(?:\$, \$|\$ and \$)[^$=]+)*)\$")


@pytest.fixture(scope="module", params=builtin_ids())
def parts(request):
    return quizdsp.generate(request.param, 20).parts


def verdict(part, text):
    """The verdict, having checked that a stored answer box reads the text whenever the grader does."""
    result = prepare(part.expected).check(text)
    stored = AnswerFormat.from_json(AnswerFormat.of(part).to_json())
    assert (stored.trouble_with(text) is None) == (result.verdict != "invalid")
    return result.verdict


def own_label(part):
    words, _, rest = part.ask.partition("$")
    label = rest.partition("$")[0].split(" = ")[0]
    if rest and not GIVEN.search(words) and not re.search(r"[,<>]|^[-\d.]+$", label.replace(r"\,", "")):
        return label
    return None


def own_names(part, count):
    """The names that the question spells out one by one, or else those that the part was given."""
    for listed in LISTED.findall(part.ask):
        names = re.split(r"\$, \$|\$ and \$|, ", listed)
        if (
            len(names) == count > 1
            and "dots" not in listed
            and all(re.match(r"\\?[A-Za-z]", n) for n in names)
        ):
            return names
    return part.wording.items


def test_own_words_are_read(parts):
    for part in parts:
        if part.kind == "sequence":
            check_items(part)
        elif part.kind == "choice":
            check_options(part)
        elif part.kind in ("number", "integer", "complex", "angle", "signal", "expression") and (
            label := own_label(part)
        ):
            assert verdict(part, f"${label} = {part.reference}$") == "correct", (part.name, label)
            assert verdict(part, f"2({label}) + 1 = {part.reference}") == "invalid", (part.name, label)


def check_items(part):
    values = part.reference.strip("[]").split(", ")
    if not (names := own_names(part, len(values))):
        return
    pairs = [f"{name} = {value}" for name, value in zip(names, values, strict=True)]
    for order in (pairs, pairs[::-1], random.Random(1).sample(pairs, len(pairs))):
        assert verdict(part, ", ".join(order)) == "correct", (part.name, order)
    swapped = [f"{name} = {value}" for name, value in zip(names[::-1], values, strict=True)]
    assert verdict(part, ", ".join(swapped)) == verdict(part, ", ".join(values[::-1])), (part.name, swapped)


def check_options(part):
    for option in part.options:
        if "![" not in option.text:
            assert AnswerFormat.of(part).read(option.text).value == (option.key,), (part.name, option.text)


@pytest.mark.parametrize(
    ("template_id", "name", "accepted", "refused"),
    [
        ("dtft/energy-as-a-parameter", "second", ["h[1]", "h(1)"], ["h[1]^2"]),
        ("z/one-sided-recursion", "Y", ["Y+(z)", "Y^+(z)", "Y⁺(z)"], ["Y+(z)/z", "Y+(1/z)"]),
        ("laplace/initial-and-final-values", "slope", ["x'(0+)", "x'(0)", "dx/dt"], ["x''(0+)"]),
        ("laplace/initial-and-final-values", "initial", ["x(0+)"], ["x'(0+)"]),
        ("laplace/equation-of-rc-circuit", "slope", ["y'(0+)", "dy/dt"], ["x'(0+)"]),
    ],
)
def test_a_label_may_be_spelt_as_it_is_typed(template_id, name, accepted, refused):
    part = next(part for part in quizdsp.generate(template_id, 0).parts if part.name == name)
    verdicts = {label: verdict(part, f"{label} = {part.reference}") for label in accepted + refused}
    assert verdicts == dict.fromkeys(accepted, "correct") | dict.fromkeys(refused, "invalid")
