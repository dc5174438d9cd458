import pytest

from quizdsp.authoring import catalog, syllabus
from quizdsp.courses.study import reference


def test_every_formula_and_every_question_is_listed():
    listed = {entry.id for entry in reference.search()}
    assert listed == {formula.id for formula in syllabus.formulas()} | set(catalog.builtin_ids())


@pytest.mark.parametrize(
    ("query", "same_as"),
    [
        ("PARSEVAL’S", "parseval"),
        ("quantization", "quantisation"),
        ("analogue filters", "filter analog"),
        ("Décibel", "decibels"),
        ("Ω", "omega"),
    ],
)
def test_spelling_does_not_matter(query, same_as):
    found = reference.search(query)
    assert found == reference.search(same_as)
    assert 0 < len(found) < len(reference.search())


def test_a_word_matches_from_its_start():
    assert reference.search("bilin") and not reference.search("ilinear")
