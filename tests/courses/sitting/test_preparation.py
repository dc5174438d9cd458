from datetime import timedelta

import pytest
from sqlalchemy import func, select

from quizdsp.courses import stored_variants
from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import dealing, preparation
from quizdsp.store.models.attempts import PreparedSheet
from tests.courses.classroom import WRONG_KEY


def waiting(session):
    return session.scalar(select(func.count()).select_from(PreparedSheet))


def seeds(room, attempt):
    return {stored_variants.current(question).seed for question in room.questions(attempt)}


def test_a_prepared_exam_starts_without_drawing_and_each_sheet_is_used_once(
    room, session, build, monkeypatch
):
    quiz, classmate = room.quiz(max_attempts=2), build.member(room.course)
    assert (preparation.prepare(session, quiz), preparation.prepare(session, quiz)) == (2, 0)
    quizzes.configure(session, None, quiz, access_code="", time_limit_minutes=90)
    with monkeypatch.context() as patch:
        patch.delattr(dealing, "draw_quiz")
        first, theirs = room.sit(quiz, 2, 2), room.start(quiz, classmate)
    assert (room.mark(quiz), waiting(session)) == (1, 0)
    assert len(seeds(room, first) | seeds(room, theirs) | seeds(room, room.start(quiz))) == 6


@pytest.mark.parametrize("edit", ["template", "points", "tolerance"])
def test_a_sheet_made_before_an_edit_is_not_used(room, session, edit):
    quiz = room.quiz(templates=["t/a"])
    preparation.prepare(session, quiz)
    if edit == "template":
        room.sources["t/a"] = WRONG_KEY
    elif edit == "points":
        quizzes.update_item(session, quiz, quiz.items[0].id, count=1, points=5)
    else:
        quizzes.configure(session, None, quiz, rtol=0.1)
    (question,) = room.questions(room.start(quiz))
    given = (stored_variants.current(question).source, question.points, question.rtol)
    assert given == (room.sources["t/a"], quiz.points, quiz.rtol)


def test_the_worker_prepares_only_large_exams_that_are_coming(room, session, clock, monkeypatch):
    room.quiz("homework")
    room.quiz(opens_at=clock.now + timedelta(days=2), closes_at=clock.now + timedelta(days=3))

    def after_a_turn():
        preparation.prepare_coming_exams(session)
        preparation.discard_unused(session)
        return waiting(session)

    monkeypatch.setattr(preparation, "SMALLEST_CLASS", 2)
    assert after_a_turn() == 0
    clock.advance(hours=25)
    assert after_a_turn() == 1
    clock.advance(days=2)
    assert after_a_turn() == 0
