import re
from dataclasses import FrozenInstanceError
from itertools import groupby

import pytest
from math_core import LatexError, LatexToMathML

from quizdsp.authoring.syllabus import Formula, formulas

INLINE_MATHS = re.compile(r"\$([^$]+)\$")

# Copying any of these from a common formula sheet gives a wrong answer.
MISPRINTED = [
    "analog/chebyshev-order-dk",
    "analog/discrimination-selectivity",
    "ctft/shifted-impulse",
    "ctft/time-shift",
    "dft/circular-convolution",
    "dft/circular-frequency-shift",
    "dft/circular-time-shift",
    "dtft/real-odd",
    "fir/frequency-sampling-phase",
    "fir/linear-phase-type-1",
    "iir/lowpass-to-bandpass",
    "iir/lowpass-to-bandstop",
    "iir/lowpass-to-highpass",
    "lti/all-pole-system",
    "math/trig-table",
    "multirate/downsampling-z",
    "signals/dirac-as-limit",
    "spectrum/bartlett-cost",
]


def find(formula_id):
    return next(formula for formula in formulas() if formula.id == formula_id)


def typesets(latex, *, display):
    try:
        LatexToMathML().convert_with_local_state(latex, displaystyle=display)
    except LatexError:
        return False
    return True


def prose():
    return [(formula.id, text) for formula in formulas() for text in (formula.note, formula.misprint)]


def test_there_are_230_formulas_with_unique_ids():
    assert len(formulas()) == len({formula.id for formula in formulas()}) == 230


def test_a_formula_has_its_topic_and_empty_strings_for_what_it_lacks():
    assert find("ctft/impulse") == Formula(
        id="ctft/impulse",
        title="CTFT of an impulse",
        topic="ctft",
        latex=r"\delta(t) \longleftrightarrow 1",
        note="",
        misprint="",
    )


def test_the_formulas_of_a_topic_stand_together():
    runs = [topic for topic, _ in groupby(formula.topic for formula in formulas())]
    assert len(runs) == len(set(runs)) == 18


def test_formulas_are_read_once_and_cannot_be_changed():
    assert formulas() is formulas()
    with pytest.raises(FrozenInstanceError):
        formulas()[0].title = "Another title"


def test_broken_latex_does_not_typeset():
    assert not typesets(r"\frac{1}{\nonsense}", display=True)


def test_every_formula_has_a_title_and_typesets():
    for formula in formulas():
        assert formula.title and formula.latex, formula.id
        assert typesets(formula.latex, display=True), formula.id


def test_the_maths_in_notes_and_misprints_typesets():
    snippets = [(formula_id, latex) for formula_id, text in prose() for latex in INLINE_MATHS.findall(text)]
    assert snippets
    assert [snippet for snippet in snippets if not typesets(snippet[1], display=False)] == []


def test_no_latex_is_left_outside_dollar_signs():
    for formula_id, text in prose():
        assert not re.search(r"[$\\^_*]", INLINE_MATHS.sub("", text)), formula_id


@pytest.mark.parametrize("formula_id", MISPRINTED)
def test_a_misprint_that_changes_answers_has_a_warning(formula_id):
    assert "formula sheet" in find(formula_id).misprint
