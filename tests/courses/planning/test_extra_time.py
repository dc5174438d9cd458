from datetime import timedelta

import pytest

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import reviews
from quizdsp.courses.people import access
from quizdsp.courses.planning import extra_time, quizzes
from quizdsp.courses.results import gradebook, overrides
from quizdsp.courses.sitting import submission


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


def test_a_mark_given_by_hand_lapses_when_its_answer_changes_after_reopening(room, session, clock):
    attempt = room.sit(room.quiz(), 9, 9)
    for question in room.questions(attempt):
        overrides.override_question(session, room.instructor, question, 0.5, "For the method")
    extra_time.reopen(session, room.instructor, attempt, 5)
    clock.advance(minutes=1)
    room.type(room.questions(attempt)[0])
    submission.submit(session, attempt)
    assert [(each.counted_score, each.comment) for each in room.questions(attempt)] == [
        (1, ""),
        (0.5, "For the method"),
    ]
    whole, lapse = gradebook.audit_trail(session, room.course).items[:2]
    assert (whole.new_score, lapse.question_number, lapse.old_score, lapse.new_score) == (0.75, 1, 0.5, 1)


def test_an_attempt_with_nothing_left_to_answer_is_not_reopened(room, session):
    quiz = room.quiz("homework")
    attempt = room.start(quiz)
    for question in room.questions(attempt):
        room.check(question)
    with pytest.raises(RefusedError, match="extra attempt"):
        extra_time.reopen(session, room.instructor, attempt, 5)
    assert room.mark(quiz) == 1


def test_reopening_late_work_does_not_lift_its_penalty(room, session, clock):
    due = clock.now + minutes(60)
    quiz = room.quiz(closes_at=due, late_until=due + minutes(600), late_penalty_percent=20)
    clock.advance(hours=2)
    attempt = room.sit(quiz, 2, 2)
    clock.advance(days=1)
    extra_time.reopen(session, room.instructor, attempt, 5)
    submission.submit(session, attempt)
    assert room.mark(quiz) == 0.8


def test_a_longer_limit_moves_an_accommodated_deadline_and_so_the_penalty(room, session, clock):
    due = clock.now + minutes(60)
    quiz = room.quiz(closes_at=due, late_until=due + minutes(600), late_penalty_percent=20)
    extra_time.accommodate(session, None, access.member_of(session, room.course.id, room.student.id), 50)
    clock.advance(minutes=100)
    room.sit(quiz, 2, 2)
    assert room.mark(quiz) == 0.8
    quizzes.configure(session, None, quiz, time_limit_minutes=120)
    room.run_jobs()
    assert room.mark(quiz) == 1


def test_time_given_back_to_an_attempt_that_was_on_time_is_not_late(room, session, clock):
    due = clock.now + minutes(90)
    quiz = room.quiz(closes_at=due, late_until=due + minutes(600), late_penalty_percent=20)
    attempt = room.sit(quiz, 2)
    clock.advance(hours=3)
    extra_time.reopen(session, room.instructor, attempt, 5)
    room.sit(quiz, 2, 2)
    assert room.mark(quiz) == 1
