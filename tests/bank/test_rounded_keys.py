"""Every key in the bank passes when it is rounded to three figures, and to four."""

import re
from dataclasses import replace

import pytest

from quizdsp import generate
from quizdsp.authoring.catalog import builtin_ids
from quizdsp.authoring.variants.grading import grade_alone

LONG_DECIMAL = re.compile(r"\d*\.\d{5,}(?:e[-+]?\d+)?|\d{3,}\.\d{3,}")
ROUNDED_KINDS = ("number", "complex", "angle", "sequence", "signal", "set", "expression", "roc")


def rounded(text, figures):
    return LONG_DECIMAL.sub(
        lambda match: f"{float(match[0]):#.{figures}g}".replace(".e", "e").rstrip("."), text
    )


def refused_roundings(variant):
    """Parts that set a tolerance of their own say how many figures they need, so three may be too few."""
    for part in (part for part in variant.parts if part.kind in ROUNDED_KINDS and part.rtol != 0):
        for figures in (3, 4) if part.rtol is None and part.atol is None else (4,):
            text = rounded(part.reference, figures)
            if text != part.reference and grade_alone(replace(part, form=None), text).verdict != "correct":
                yield part.name, part.reference, text


@pytest.mark.parametrize("template", builtin_ids())
def test_key_passes_when_rounded(template):
    assert not [*refused_roundings(generate(template, 77))]
