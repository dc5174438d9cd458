"""Rows loaded past the ORM's queries are still the session's own."""

from contextlib import suppress

from sqlalchemy import bindparam, select, update

from quizdsp.courses.sitting import attempts
from quizdsp.store.database import change, writing
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.row_loader import RowLoader

ATTEMPT = RowLoader(select(Attempt).where(Attempt.id == bindparam("id")), Attempt.quiz, Quiz.course)


def test_one_query_gives_rows_that_can_be_followed_and_changed(room, database, session, count_queries):
    key, title = {"id": room.start(room.quiz()).id}, room.course.title
    with database.session() as fresh:
        with count_queries() as queries:
            attempt = ATTEMPT.first(fresh, key)
            assert attempt.quiz.course.title == title
        assert len(queries) == 1
        assert attempt is fresh.get(Attempt, key["id"])
        assert len(attempt.questions) == 2
        with writing(fresh):
            attempt.quiz.title = "Renamed"
    assert session.scalar(select(Quiz.title)) == "Renamed"


def test_a_row_that_the_session_has_is_read_afresh(room, database, session):
    attempt = room.start(room.quiz())
    with database.session() as other, writing(other):
        other.execute(update(Quiz).values(title="Renamed"))
    assert ATTEMPT.first(session, {"id": attempt.id}) is attempt
    assert attempt.quiz.title == "Renamed"
    assert not session.dirty


def test_what_is_missing_is_none(room, session):
    practice = attempts.start_practice(session, room.student, ["t/a"])
    assert ATTEMPT.first(session, {"id": practice.id}).quiz is None
    assert ATTEMPT.first(session, {"id": practice.id + 1}) is None


def test_a_rollback_undoes_a_change_to_a_loaded_row(room, database):
    key = {"id": room.start(room.quiz()).id}
    with database.session() as fresh:
        attempt = ATTEMPT.first(fresh, key)
        title, attempt.quiz.title = attempt.quiz.title, "Renamed"
        fresh.rollback()
        assert attempt.quiz.title == title


def test_a_column_left_for_later_is_read_when_asked_for(room, database, count_queries):
    started = room.start(room.quiz())
    loader = RowLoader(select(Attempt).where(Attempt.id == bindparam("id")), later=[Attempt.title])
    with database.session() as fresh, count_queries() as queries:
        attempt = loader.first(fresh, {"id": started.id})
        assert "title" not in queries[0]
        assert attempt.title == started.title
        assert loader.first(fresh, {"id": started.id}).title == started.title


def test_a_change_past_the_flush_is_stored_and_is_undone_with_its_transaction(room, session):
    attempt = room.start(room.quiz())
    change(session, attempt, title="Kept")
    with suppress(ZeroDivisionError), writing(session):
        change(session, attempt, title="Undone")
        assert (attempt.title, len(session.dirty)) == ("Undone", 0)
        raise ZeroDivisionError
    assert attempt.title == session.scalar(select(Attempt.title)) == "Kept"
