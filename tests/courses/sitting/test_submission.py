from datetime import timedelta

import pytest
from sqlalchemy import select

from quizdsp.courses.background import hooks
from quizdsp.courses.marks import reviews
from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import submission
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.marks import MarkChange
from tests.courses.classroom import race


def test_racing_submissions_mark_once(room, database, session):
    quiz = room.quiz()
    attempt = room.start(quiz)
    room.type(room.questions(attempt)[0])
    attempt_id = attempt.id
    race(database, *[lambda own: submission.submit(own, own.get(Attempt, attempt_id))] * 5)
    submission.submit(session, attempt)
    assert [question.tries_used for question in room.questions(attempt)] == [1, 0]
    assert session.scalars(select(MarkChange.new_score)).all() == [room.mark(quiz)] == [0.5]


def test_what_was_saved_is_graded_when_time_ends_with_the_browser_gone(room, session, clock):
    quiz = room.quiz()
    attempt = room.start(quiz)
    room.type(room.questions(attempt)[1])
    clock.advance(minutes=60)
    submission.close_expired(session)
    assert room.mark(quiz) is None
    clock.advance(hours=3)
    submission.close_expired(session)
    assert (room.mark(quiz), attempt.timed_out, attempt.submitted_at) == (0.5, True, attempt.ends_at)


def test_a_failure_while_marking_stores_nothing_and_the_worker_finishes_later(room, session, clock):
    quiz, told = room.quiz(), []

    @hooks.mark_changed.connect
    def fail_once(_, changed, user_id, score):
        told.append((changed, user_id, score))
        if len(told) == 1:
            raise OSError("the power went")

    try:
        with pytest.raises(OSError, match="power"):
            room.sit(quiz, 2, 2)
        attempt = session.scalar(select(Attempt))
        assert (attempt.submitted_at, room.mark(quiz), room.questions(attempt)[0].tries) == (
            clock.now,
            None,
            [],
        )
        clock.advance(seconds=5)
        submission.close_expired(session)
    finally:
        hooks.mark_changed.disconnect(fail_once)
    assert (room.mark(quiz), told[-1]) == (1, (quiz, room.student.id, 1))


def test_an_unreadable_answer_goes_to_the_review_queue_and_a_blank_does_not(room, session):
    attempt = room.start(room.quiz(templates=["t/two", "t/a"]))
    question = room.questions(attempt)[0]
    room.type(question, x="2 +", y=str(question.stored.drawn_values["a"]))
    submission.submit(session, attempt)
    (review,) = reviews.of_course(session, room.course).items
    assert (review.question, review.reason, attempt.score) == (question, "unreadable", 0.25)


@pytest.mark.parametrize(("counting", "mark"), [("best", 1), ("last", 0), ("first", 0.5), ("mean", 0.5)])
def test_which_attempt_counts_can_be_changed_afterwards(room, session, counting, mark):
    quiz = room.quiz(max_attempts=3)
    for answers in ((2, 9), (2, 2), (9, 9)):
        room.sit(quiz, *answers)
    quizzes.configure(session, room.instructor, quiz, counting=counting)
    room.run_jobs()
    assert room.mark(quiz) == mark


def test_only_work_changed_after_the_deadline_is_late(room, session, build, clock):
    due = clock.now + timedelta(days=1)
    quiz = room.quiz("homework", closes_at=due, late_until=due + timedelta(days=1), late_penalty_percent=20)
    forgetful = build.member(room.course)
    for question in room.questions(room.start(quiz, forgetful)):
        room.type(question)
    clock.advance(hours=25)
    room.sit(quiz, 2, 2)
    clock.advance(days=1)
    submission.close_expired(session)
    assert (room.mark(quiz), room.mark(quiz, forgetful)) == (0.8, 1)
    quizzes.configure(session, room.instructor, quiz, closes_at=due + timedelta(hours=2))
    room.run_jobs()
    assert room.mark(quiz) == 1
