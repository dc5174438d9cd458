import pytest

import quizdsp
from quizdsp.authoring.catalog import builtin_ids, builtin_summaries, load_builtin
from quizdsp.authoring.selftest import self_test
from quizdsp.authoring.syllabus import formulas
from quizdsp.authoring.variants.generation import draw_scope

SYLLABUS = {formula.id for formula in formulas()}


@pytest.fixture(scope="module")
def variants():
    return [quizdsp.generate(name, 0) for name in builtin_ids()]


@pytest.mark.parametrize("template_id", builtin_ids())
def test_template_passes_the_self_test(template_id):
    """Building a hundred variants of each is left to `quizdsp bank test`; here they are only drawn."""
    template = load_builtin(template_id)
    assert [str(fault) for fault in self_test(template, seeds=12, overall=False).faults] == []
    scopes = (draw_scope(template, seed) for seed in range(100))
    assert len({repr([scope.lookup(name) for name in template.draws]) for scope in scopes}) >= 25


def test_every_formula_has_the_template_of_its_id():
    assert {summary.id for summary in builtin_summaries() if summary.id in summary.covers} == SYLLABUS


def test_templates_cover_only_known_formulas_and_have_their_own_titles():
    assert {name for summary in builtin_summaries() for name in summary.covers} <= SYLLABUS
    assert len({summary.title for summary in builtin_summaries()}) == len(builtin_ids())


def test_bank_reaches_beyond_the_syllabus():
    problems = [name for name in builtin_ids() if name.startswith("problems/")]
    assert len(problems) >= 25
    assert len(set(builtin_ids()) - SYLLABUS - set(problems)) >= 20
    for name in problems:
        assert len(load_builtin(name).parts) >= 3, name


def test_many_templates_carry_a_figure_and_each_figure_has_a_text_alternative(variants):
    assert sum(bool(variant.figures) for variant in variants) >= 40
    assert all(len(figure.alt) > 20 for variant in variants for figure in variant.figures)


def test_bank_holds_its_share_of_each_kind_of_question(variants):
    def having(feature):
        return sum(any(map(feature, variant.parts)) for variant in variants)

    assert len(variants) >= 360
    assert having(lambda part: part.grid is not None) >= 30
    for kind, least in {"curve": 12, "filter": 12, "equation": 8, "text": 6}.items():
        assert having(lambda part, kind=kind: part.kind == kind) >= least, kind
    assert having(lambda part: any("(figure:" in option.text for option in part.options)) >= 10
