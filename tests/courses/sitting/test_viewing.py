from datetime import timedelta

import pytest

from quizdsp.courses import stored_variants
from quizdsp.courses.people import access
from quizdsp.courses.planning import extra_time, quizzes
from quizdsp.courses.sitting import attempts, overview, submission, tries, viewing


def shown(session, attempt):
    view = viewing.view_attempt(session, attempt)
    question = view.questions[0]
    assert (
        (view.score is not None) == (question.score is not None) == (question.answers["x"].grade is not None)
    )
    assert bool(question.variant.solution) == bool(question.variant.parts[0].reference)
    return view.score is not None, bool(question.variant.solution)


def test_nothing_secret_is_in_the_view_of_an_exam_before_release(room, session):
    attempt = room.start(room.quiz())
    question = room.questions(attempt)[0]
    key = stored_variants.current(question)
    room.type(question, times=0.5)
    secrets = [key.parts[0].reference, str(key.seed), "2 * a", "pair", "half", "itself", "<svg", "incorrect"]
    for _ in ("open", "handed in"):
        visible = repr(viewing.view_attempt(session, attempt).questions[0])
        assert [secret for secret in secrets if secret in visible] == []
        submission.submit(session, attempt)
    assert overview.standing(session, room.student, attempt.quiz).score is None
    for_staff = repr(viewing.view_attempt(session, attempt, staff=True).questions[0])
    assert [secret for secret in secrets if secret not in for_staff] == [str(key.seed), "2 * a"]


@pytest.mark.parametrize(
    ("marks", "solutions", "after_submit", "after_close"),
    [
        ("after_submit", "after_submit", (True, True), (True, True)),
        ("after_submit", "after_close", (True, False), (True, True)),
        ("after_close", "manual", (False, False), (True, False)),
        ("manual", "manual", (False, False), (False, False)),
    ],
)
def test_release_follows_the_settings(room, session, clock, marks, solutions, after_submit, after_close):
    quiz = room.quiz(show_marks=marks, show_solutions=solutions, closes_at=clock.now + timedelta(hours=1))
    attempt = room.sit(quiz, 2)
    assert shown(session, attempt) == after_submit
    clock.advance(minutes=61)
    assert shown(session, attempt) == after_close


def test_release_waits_for_the_student_with_the_most_extra_time(room, session, build, clock):
    quiz = room.quiz(closes_at=clock.now + timedelta(hours=1))
    attempt = room.sit(quiz, 2)
    extra_time.accommodate(
        session, None, access.member_of(session, room.course.id, build.member(room.course).id), 50
    )
    clock.advance(minutes=90)
    assert shown(session, attempt) == (False, False)
    clock.advance(seconds=5)
    assert shown(session, attempt) == (True, True)


def test_releasing_by_hand_skips_those_still_working_and_marks_come_unexplained(room, session, build):
    quiz = room.quiz()
    done, working = room.sit(quiz, 0.5), room.start(quiz, build.member(room.course))
    quizzes.set_released(session, quiz, marks=True, solutions=False)
    grade = viewing.view_attempt(session, done).questions[0].answers["x"].grade
    assert (grade.verdict, grade.message, grade.feedback, grade.mistake) == ("incorrect", "", "", None)
    quizzes.set_released(session, quiz, marks=True, solutions=True)
    assert (shown(session, done), shown(session, working)) == ((True, True), (False, False))


def test_practice_shows_each_thing_when_it_is_earned(room, session):
    question = room.questions(attempts.start_practice(session, room.student, ["t/a", "t/b"]))[0]

    def view():
        return viewing.view_question(session, question)

    assert (view().answers["x"].has_hint, view().variant.parts[0].hint) == (True, "")
    tries.use_hint(session, question, "x")
    room.check(question, times=0.5)
    assert (view().variant.parts[0].hint, view().answers["x"].grade.feedback) == (
        "Think of a pair.",
        "That is half of it.",
    )
    room.type(question, x="2 +")
    assert (view().answers["x"].grade, view().solution_shown) == (None, False)
    assert view().answers["x"].unreadable
    room.check(question)
    assert (view().score, view().solution_shown, len(view().variant.figures)) == (1, True, 1)


def test_a_mock_exam_keeps_its_marks_until_it_ends(room, session, clock):
    attempt = attempts.start_practice(session, room.student, ["t/a"], time_limit=timedelta(minutes=10))
    room.type(room.questions(attempt)[0])
    assert (shown(session, attempt), viewing.view_attempt(session, attempt).seconds_left) == (
        (False, False),
        600,
    )
    clock.advance(minutes=11)
    assert shown(session, attempt) == (True, True)


def test_an_unpublished_quiz_releases_nothing_by_itself(room, session, clock):
    quiz = room.quiz(closes_at=clock.now + timedelta(hours=1))
    attempt = room.sit(quiz, 2, 2)
    quizzes.set_published(session, quiz, False)
    clock.advance(hours=2)
    assert shown(session, attempt) == (False, False)
    quizzes.set_released(session, quiz, marks=True, solutions=False)
    assert shown(session, attempt) == (True, False)


def test_a_title_names_the_method_so_only_practice_has_it_before_the_solution(room, session):
    sittings = (
        attempts.start_practice(session, room.student, ["t/a"]),
        attempts.start_practice(session, room.student, ["t/a"], time_limit=timedelta(minutes=5)),
        room.start(room.quiz()),
    )
    titles = [viewing.view_attempt(session, each).questions[0].variant.title for each in sittings]
    assert titles == ["Doubling", "", ""]
