"""Designs and equations in an LMS."""

import quizdsp
from quizdsp.exchange.lms.converting import convert


def test_an_lms_gets_an_equation_as_a_choice_and_is_told_why_a_design_is_left_out():
    [equation] = convert(quizdsp.generate("structures/equation-from-transposed-form", 0)).parts
    assert sorted(option.is_right for option in equation.fields[0].alternatives) == [False, False, True]
    edge, design = convert(quizdsp.generate("multirate/design-decimation-filter", 0)).parts
    assert (edge.method, design.method) == ("as it is", "left out")
    assert "many designs are right" in design.note
