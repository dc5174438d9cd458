"""Through the bank, an honest slip keeps its credit, and a copied or invented answer earns none."""

import cmath
import math

import pytest

import quizdsp
from quizdsp.authoring.catalog import builtin_ids, load_builtin
from quizdsp.authoring.selftest import copying
from quizdsp.authoring.variants.follow_through import carried_answers
from quizdsp.authoring.variants.generation import variant_with

PROBLEMS = [name for name in builtin_ids() if name.startswith("problems/")]
INVENTED = {
    "problems/fft-eight-point": {
        "inputs": "1,0,0,0,0,0,0,0",
        "first": "1,1,0,0,0,0,0,0",
        "second": "1,1,1,1,0,0,0,0",
        "X": "1,1,1,1,1,1,1,1",
    },
    "problems/laplace-system": {
        "H": "1/((s+1)(s+2))",
        "poles": "-1,-2",
        "ROC": "Re(s)>-1",
        "h": "(e^(-t)-e^(-2t))u(t)",
    },
    "problems/echo-delay": {"r": "0,1,0,0,0,0", "lag": "1"},
    "dft/overlap-save": {"block": "1,1,1,1", "circular": "4,4,4,4", "kept": "4,4,4"},
}
RESONANT = {"decay": 1, "ringing": 4, "scale": 3, "T": 0.25}
SLOWER = cmath.exp(0.25 * (-2 + 4j))


def keys_of(variant):
    return {part.name: part.reference for part in variant.parts}


@pytest.mark.parametrize(
    ("template_id", "values", "answers"),
    [
        ("z/exponential", {"c": 3, "a": 0.6}, {"X": "3/(1 - 0.8z^-1)", "ROC": "|z| > 0.8"}),
        (
            "z/left-sided-step",
            {"c": 2, "d": 3, "a": 0.5},
            {"X": "3/(1 - 0.7z^-1) - 2/(1 - z^-1)", "ROC": "0.7 < |z| < 1"},
        ),
        (
            "z/one-sided-recursion",
            {"a": 0.8, "q": 0.2, "A": 8, "past": -9},
            {"weights": "-2.667, 3.967", "quiet": "-9 - 3.967/0.8"},
        ),
        (
            "dtft/energy-as-a-parameter",
            {"b0": 5, "b1": 2},
            {"second": "2 - 5a", "alternating": "5 - (2 - 5a)/(1 + a)"},
        ),
        ("ctft/rectangular-pulse", {"A": 3, "T1": 2}, {"X": "3sin(2Omega)/Omega", "peak": "6"}),
        (
            "problems/impulse-invariance-design",
            RESONANT,
            {"ha": "3e^(-2t) sin(4t) u(t)", "poles": f"{SLOWER.real:.4f} ± {SLOWER.imag:.4f}j"},
        ),
        (
            "problems/impulse-invariance-design",
            RESONANT,
            {
                "ha": "3e^(-t) cos(4t) u(t)",
                "H": f"0.75(1 - {math.exp(-0.25) * math.cos(1):.4f}/z)/(1 - 0.8416/z + 0.6065/z^2)",
            },
        ),
        (
            "problems/pulse-train-through-filter",
            {"A": 4, "T": 2, "duty": 0.5, "gain": 2, "ratio": 1},
            {"y": "2 + 3.601cos(pi t - pi/4)", "power": f"{4 + 3.601**2 / 2}"},
        ),
    ],
)
def test_a_slip_worked_on_by_hand_keeps_its_credit(template_id, values, answers):
    variant = variant_with(load_builtin(template_id), values)
    grades = quizdsp.grade(variant, keys_of(variant) | answers).parts
    slipped, later = answers
    assert (grades[slipped].verdict, grades[later].follow_through) == ("incorrect", True)


# With this stop-band edge, no filter of the allowed length meets the mask.
DEAD_ENDS = {("multirate/design-decimation-filter", "new-nyquist")}


@pytest.mark.parametrize("template_id", [name for name in builtin_ids() if len(load_builtin(name).parts) > 1])
def test_every_named_mistake_can_be_carried_to_the_end_for_full_marks(template_id):
    template, variant = load_builtin(template_id), quizdsp.generate(template_id, 1)
    for place, first in enumerate(variant.parts[:-1]):
        for mistake in first.mistakes:
            if (template_id, mistake.name) in DEAD_ENDS:
                continue
            answers = {part.name: part.reference for part in variant.parts[:place]} | {
                first.name: mistake.answer
            }
            for part in variant.parts[place + 1 :]:
                earlier = {
                    name: each
                    for name, each in quizdsp.grade(variant, answers).parts.items()
                    if name in answers
                }
                carried = next(carried_answers(template, variant, part, answers, earlier), None)
                answers[part.name] = carried.reference if carried else part.reference
            later = list(quizdsp.grade(variant, answers).parts.values())[place + 1 :]
            assert {each.verdict for each in later} <= {"correct", "unmarked"}, (mistake.name, answers)


def test_a_copier_gets_next_to_nothing_on_the_exam_problems():
    credits = parts = 0
    for template_id in PROBLEMS:
        sample = [quizdsp.generate(template_id, seed) for seed in range(10)]
        credits += copying.credited_parts(sample).total()
        parts += sum(len(variant.parts) for variant in sample)
    assert credits / parts <= 0.03


@pytest.mark.parametrize("template_id", INVENTED)
def test_an_invented_sheet_earns_no_follow_through(template_id):
    grades = [quizdsp.grade(quizdsp.generate(template_id, seed), INVENTED[template_id]) for seed in range(12)]
    parts = [part for graded in grades for part in graded.parts.values()]
    assert any(part.consistent for part in parts)
    assert not any(part.follow_through for part in parts)
