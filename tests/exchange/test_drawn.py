"""Drawn answers on paper and in an LMS."""

from quizdsp.authoring.variants.generation import draw_variant
from quizdsp.exchange.lms.converting import convert
from quizdsp.exchange.paper import documents
from quizdsp.exchange.paper.versions import Exam, draw_versions
from tests.exchange.templates import one_part, pools

SKETCH = one_part("curve", "curve_triangle(0, 1, 3, k)", mistakes=["curve_triangle(0, 2, 3, k)", "-x"])


def test_the_paper_has_empty_axes_and_the_key_has_the_drawing():
    exam = Exam("Midterm", draw_versions(pools(SKETCH), 2, 0))
    printed, key = {}, {}
    for number in (1, 2):
        assert "answer-box" not in documents.exam_paper(exam, number, printed, space_cm=2)
        documents.answer_key(exam, number, key)
    (axes,) = printed.values()
    assert b"fig-grid" in axes
    assert b"fig-accent" not in axes
    assert [b"fig-accent" in drawing for drawing in key.values()] == [True, True]


def test_an_lms_offers_a_sketch_among_its_mistakes():
    variant = draw_variant(SKETCH, 0)
    (part,) = convert(variant).parts
    options = part.fields[0].alternatives
    assert len(options) == 3
    assert [f"(1, {variant.values['k']})" in option.text for option in options if option.is_right] == [True]
