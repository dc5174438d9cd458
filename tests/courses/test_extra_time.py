from datetime import timedelta

import pytest

from quizdsp.courses import access, extra_time, quizzes, reviews, submission
from quizdsp.courses.errors import RefusedError


def minutes(count):
    return timedelta(minutes=count)


def test_an_accommodation_reaches_an_exam_under_way_and_only_that_student(room, session, build, clock):
    quiz = room.quiz(closes_at=clock.now + minutes(60))
    mine, theirs = room.start(quiz), room.start(quiz, build.member(room.course))
    extra_time.accommodate(
        session, room.instructor, access.member_of(session, room.course.id, room.student.id), 50
    )
    assert (mine.ends_at, theirs.ends_at) == (clock.now + minutes(90), clock.now + minutes(60))


def test_an_extension_lets_one_student_sit_a_closed_quiz_again(room, session, clock):
    quiz = room.quiz(closes_at=clock.now + minutes(60))
    room.sit(quiz)
    clock.advance(days=1)
    extra_time.extend(session, room.instructor, quiz, room.student.id, minutes=1440, attempts=1)
    room.sit(quiz, 2, 2)
    assert room.mark(quiz) == 1


def test_lost_minutes_go_to_the_whole_class_in_one_step(room, session, build, clock):
    quiz = room.quiz(closes_at=clock.now + minutes(120))
    early, late, finished = room.student, build.member(room.course), build.member(room.course)
    cut_off = room.start(quiz, early)
    room.type(room.questions(cut_off)[0])
    room.type(room.questions(cut_off)[1], x="2 +")
    done = room.sit(quiz, 2, student=finished)
    clock.advance(minutes=30)
    running = room.start(quiz, late)
    outage = clock.now + minutes(20)
    clock.advance(minutes=35)
    submission.close_expired(session)
    closes_at, running_until = quiz.closes_at, running.ends_at

    assert extra_time.give_back(session, room.instructor, quiz, 15, since=outage) == 2

    assert (cut_off.ends_at, running.ends_at) == (clock.now + minutes(15), running_until + minutes(15))
    assert (quiz.closes_at, done.score) == (closes_at + minutes(15), 0.5)
    assert (room.mark(quiz, early), reviews.count_waiting(session, room.course)) == (None, 0)
    quizzes.configure(session, None, quiz, title="A change that must not take the minutes away")
    clock.advance(minutes=14)
    room.type(room.questions(cut_off)[1])
    submission.submit(session, cut_off)
    assert (room.mark(quiz, early), [question.tries_used for question in room.questions(cut_off)]) == (
        1,
        [1, 1],
    )


def test_minutes_given_after_the_close_count_from_now_and_hide_the_solutions_again(room, session, clock):
    quiz = room.quiz(closes_at=clock.now + minutes(30))
    attempt, began = room.start(quiz), clock.now
    clock.advance(minutes=50)
    extra_time.give_back(session, None, quiz, 10, since=began)
    assert attempt.ends_at == quiz.closes_at == quiz.over_at == clock.now + minutes(10)


def test_one_attempt_can_be_reopened_even_after_the_close(room, session, clock):
    quiz = room.quiz(closes_at=clock.now + minutes(60))
    attempt = room.sit(quiz, 2)
    clock.advance(days=1)
    extra_time.reopen(session, room.instructor, attempt, 5)
    with pytest.raises(RefusedError, match="already"):
        extra_time.reopen(session, room.instructor, attempt, 5)
    assert room.start(quiz).ends_at == quiz.over_at == clock.now + minutes(5)
    room.sit(quiz, 2, 2)
    assert room.mark(quiz) == 1


def test_reopening_an_attempt_handed_in_by_mistake_keeps_its_time_and_its_checks(room, session):
    attempt = room.start(room.quiz("homework", time_limit_minutes=60))
    ends_at, (question, _) = attempt.ends_at, room.questions(attempt)
    room.check(question, times=9)
    room.type(question)
    submission.submit(session, attempt)
    extra_time.reopen(session, room.instructor, attempt, 5)
    question = room.questions(attempt)[0]
    assert (attempt.ends_at, question.tries_used, question.score) == (ends_at, 1, 0)
