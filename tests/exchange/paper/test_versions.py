import pytest

from quizdsp.authoring.variants.variant import Variant
from quizdsp.exchange.dealing import Pool, part_letter
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.paper.versions import Exam, draw_versions
from tests.exchange.templates import FRACTION, fraction, one_part, pools


def draws(versions):
    return [tuple(drawn.variant.values["k"] for drawn in version) for version in versions]


def test_a_question_repeats_only_when_it_has_run_out():
    assert sorted(draws(draw_versions(pools(fraction()), 8, 0))) == [(k,) for k in range(2, 10)]


def test_versions_differ_even_when_their_questions_repeat():
    assert len(set(draws(draw_versions(pools(fraction(), one_part("number", "1")), 24, 0)))) == 24


def test_too_few_possible_versions_is_an_error():
    with pytest.raises(ExportError, match="only 8 different versions, not 9"):
        draw_versions(pools(fraction()), 9, 0)


def test_shuffled_options_are_not_another_version():
    template = one_part("choice", '"p"', "[part.options]\np = 'P'\nq = 'Q'\nr = 'R'", size=2)
    with pytest.raises(ExportError, match="only 2 different"):
        draw_versions(pools(template), 3, 0)


def test_a_seed_fixes_the_versions_and_more_can_be_added():
    chosen = pools(fraction(), one_part("number", "1"))
    assert draw_versions(chosen, 12, 5)[:4] == draw_versions(chosen, 4, 5) != draw_versions(chosen, 4, 50)


def test_a_pool_deals_each_template_once():
    pool = Pool("Both", (fraction(), one_part("number", "1")), count=2)
    orders = {tuple(drawn.variant.template for drawn in version) for version in draw_versions([pool], 10, 0)}
    assert orders == {("fraction", "one-part"), ("one-part", "fraction")}


def test_a_saved_exam_comes_back_whole():
    exam = Exam("Midterm", draw_versions(pools(fraction(), points=3, rtol=0.05), 3, 0), "No notes.")
    restored = Exam.from_bytes(exam.to_bytes())
    assert (restored, restored.code) == (exam, exam.code)


def test_the_printed_code_outlives_a_change_in_how_variants_are_stored(monkeypatch):
    exam = Exam("Midterm", draw_versions(pools(fraction()), 3, 0))
    saved, to_json = exam.to_bytes(), Variant.to_json
    monkeypatch.setattr(Variant, "to_json", lambda variant: to_json(variant) | {"added": 1})
    assert Exam.from_bytes(saved).code == exam.code != Exam("Midterm", exam.versions).code


def test_the_code_changes_with_an_answer():
    edited = fraction(FRACTION.replace("2 * inverse", "3 * inverse"))
    assert (
        len({Exam("", draw_versions(pools(template), 2, 0)).code for template in (fraction(), edited)}) == 2
    )


@pytest.mark.parametrize("data", [b"%PDF-1.7", b"[]", b'{"format": "quizdsp paper exam 1"}', b"\xff"])
def test_another_file_is_not_taken_for_the_versions(data):
    with pytest.raises(ExportError, match="not the versions file"):
        Exam.from_bytes(data)


def test_an_oversized_exam_is_refused_at_once():
    with pytest.raises(ExportError, match="over the limit"):
        draw_versions(pools(fraction(), count=11), 2000, 0)


def test_letters_carry_on_past_z():
    assert [part_letter(position) for position in (0, 25, 26, 27)] == ["a", "z", "aa", "ab"]
