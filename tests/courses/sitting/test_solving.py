"""An exam's solutions are written after its start, and a stored variant still never changes."""

import json
import zlib

import pytest
from sqlalchemy import select

from quizdsp.authoring import catalog
from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.formula.library import FUNCTIONS
from quizdsp.authoring.variants import grading, late_solutions
from quizdsp.authoring.variants.generation import draw_variant
from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses import stored_variants
from quizdsp.courses.sitting import solving, viewing
from quizdsp.store.models.solutions import LateSolution
from tests.courses.classroom import DOUBLE, WRONG_KEY

ABSOLUTE = DOUBLE.replace("2 * a", "2 * abs(a)")


def written(session):
    return [packed is not None for packed in session.scalars(select(LateSolution.packed))]


def test_every_built_in_template_comes_out_as_if_drawn_whole():
    for name in catalog.builtin_ids():
        template = catalog.load_builtin(name)
        unsolved = late_solutions.draw_unsolved(template, 5)
        assert late_solutions.solve(unsolved).added_to(unsolved) == draw_variant(template, 5), name
        # The drawn variant is remembered in place of the stored one.
        stored = json.loads(zlib.decompress(stored_variants.pack(unsolved)))
        assert Variant.from_json(stored, template.source) == unsolved, name


def test_a_mistake_that_is_right_in_this_draw_names_no_wrong_answer():
    source = DOUBLE.replace('"2 * a"', '"2 * a + 0.4"').replace('"a / 2"', '"2 * a"') + "rtol = 0\natol = 1"
    template = parse_template("t/near", source)
    unsolved, whole = late_solutions.draw_unsolved(template, 1), draw_variant(template, 1)
    assert (len(unsolved.parts[0].mistakes), whole.parts[0].mistakes) == (1, ())
    typed = {"x": str(2 * whole.values["a"] - 0.8)}
    assert grading.grade(unsolved, typed) == grading.grade(whole, typed)
    assert grading.grade(whole, typed).score == 0


def test_sitting_writes_no_solution_and_the_worker_writes_those_of_graded_attempts(room, session):
    quiz = room.quiz()
    under_way = room.start(quiz, room.build.member(room.course))
    viewing.view_attempt(session, under_way)
    assert written(session) == [False, False]
    solving.write_solutions(session)
    assert written(session) == [False, False]
    room.sit(quiz)
    solving.write_solutions(session)
    assert sorted(written(session)) == [False, False, True, True]


def test_a_late_solution_is_that_of_the_template_as_it_was(room):
    (question,) = room.questions(room.start(room.quiz(templates=["t/a"])))
    room.sources["t/a"] = WRONG_KEY
    shown = stored_variants.as_shown(question)
    assert shown == draw_variant(parse_template("t/a", DOUBLE), shown.seed)


@pytest.mark.parametrize("seen_before", [True, False])
def test_an_upgrade_changes_no_variant_and_gives_no_solution_at_odds_with_its_key(
    room, monkeypatch, seen_before
):
    room.sources["t/a"] = ABSOLUTE
    (question,) = room.questions(room.start(room.quiz(templates=["t/a"])))
    before, packed = stored_variants.current(question, solved=seen_before), question.stored.packed
    with monkeypatch.context() as upgrade:
        upgrade.setitem(FUNCTIONS, "abs", lambda value: 3 * value)
        after = stored_variants.as_shown(question)
    assert (after.prompt, after.parts) == (before.prompt, before.parts)
    assert after.solution == (before.solution if seen_before else late_solutions.UNAVAILABLE)
    assert stored_variants.as_shown(question) == after
    assert room.questions(question.attempt)[0].stored.packed == packed
