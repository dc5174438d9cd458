import pytest
from sqlalchemy import select

from quizdsp.courses.planning import extra_time
from quizdsp.courses.sitting import submission
from quizdsp.store.models.attempts import Attempt, Try
from quizdsp.store.models.marks import MarkChange


def test_a_large_class_writes_again_at_once_and_its_marks_follow(room, session, clock, monkeypatch):
    monkeypatch.setattr(extra_time, "_MARKS_WITHDRAWN_AT_ONCE", 1)
    quiz, outage = room.quiz(templates=["t/a"], time_limit_minutes=10), clock.now
    quick, slow = (room.start(quiz, student) for student in (room.student, room.build.member(room.course)))
    clock.advance(minutes=11)
    submission.close_expired(session)
    assert extra_time.give_back(session, room.instructor, quiz, 5, since=outage) == 2

    room.type(*room.questions(quick))
    submission.submit(session, quick)
    room.run_jobs()
    assert (room.mark(quiz), room.mark(quiz, slow.user)) == (1, None)
    assert session.scalars(select(MarkChange.user_id).filter_by(cause="reopened")).all() == [slow.user_id]


@pytest.mark.parametrize("job_runs", ["first", "while they write", "last"])
def test_the_try_made_when_time_ran_out_never_counts_again(room, session, clock, monkeypatch, job_runs):
    monkeypatch.setattr(extra_time, "_MARKS_WITHDRAWN_AT_ONCE", 0)
    quiz, outage = room.quiz(templates=["t/a", "t/b"], time_limit_minutes=10), clock.now
    attempt = room.start(quiz)
    first, second = room.questions(attempt)
    for question in (first, second):
        room.type(question)
    clock.advance(minutes=11)
    submission.close_expired(session)
    assert room.mark(quiz) == 1
    extra_time.give_back(session, room.instructor, quiz, 5, since=outage)

    if job_runs == "first":
        room.run_jobs()
        assert session.scalars(select(Try)).all() == []
    room.type(first, times=3)  # A save loads no question.
    if job_runs == "while they write":
        room.run_jobs()
    submission.submit(session, attempt)
    room.run_jobs()
    assert room.mark(quiz) == 0.5
    assert [(each.tries_used, each.score) for each in room.questions(attempt)] == [(1, 0), (1, 1)]


def test_a_request_that_still_thinks_it_unmarked_takes_no_try_from_a_marked_attempt(room, database):
    attempt = room.start(room.quiz(templates=["t/a"]))
    room.type(*room.questions(attempt))
    with database.session() as other:
        outdated = other.get(Attempt, attempt.id)
        submission.submit(room.session, attempt)
        (question,) = submission.load_questions(other, outdated)
        assert (outdated.graded_at, len(question.tries), question.score) == (None, 1, 1)
