"""A corrected specification reaches the designs that were handed in."""

from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.variants.generation import draw_variant, rebuild_variant
from quizdsp.authoring.variants.grading import grade
from tests.authoring.sources import part, source


def specified(most):
    checks = f"""checks = [
      {{ name = 'null', test = 'meets_gain(H, pi, high=-40)' }},
      {{ name = 'dc', test = 'meets_gain(H, 0, db(g) - 0.1, db(g) + 0.1)' }},
      {{ name = 'order', test = 'meets_order(H, {most})' }},
    ]"""
    return parse_template(
        "test", source(part("H", "[g / 2, g / 2]", "filter", checks), draw="g = 'integer(1, 9)'")
    )


def test_a_looser_check_is_applied_to_the_stored_draw():
    shown = draw_variant(specified(1), 3)
    answers = {"H": f"{shown.values['g']}*(1 + z^-1)^2/4"}
    assert grade(shown, answers).parts["H"].mistake == "missed order"
    assert grade(rebuild_variant(specified(2), shown), answers).score == 1
