"""Between handing in and grading, which in a rush are seconds or minutes apart."""

import csv
from datetime import timedelta

import pytest

from quizdsp.courses.background import jobs
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import regrading
from quizdsp.courses.sitting import submission
from quizdsp.courses.timing import schedule
from quizdsp.store.models.quizzes import Quiz
from tests.courses.classroom import DOUBLE
from tests.web.questions import words_of


def leave_ungraded(room, quiz, student=None):
    attempt = room.start(quiz, student)
    room.type(room.questions(attempt)[0])
    submission.hand_in(room.session, attempt)
    return attempt


@pytest.fixture(params=["handed in", "ran out"])
def waiting(request, room, clock):
    quiz = room.quiz()
    if request.param == "handed in":
        return leave_ungraded(room, quiz)
    attempt = room.start(quiz)
    room.type(room.questions(attempt)[0])
    clock.advance(minutes=61)
    return attempt


def test_pages_and_the_api_say_that_a_mark_is_on_its_way(room, client, api, waiting, clock):
    course, quiz = f"/courses/{room.course.id}", waiting.quiz_id
    client.log_in(room.instructor)
    caller = api(room.instructor)

    def told():
        pages = (f"{course}/gradebook/", f"{course}/manage/quizzes/{quiz}/results")
        return [
            *("1 attempt is still being marked" in words_of(client.get(page)) for page in pages),
            caller.get(f"{course}/grades")["items"][0]["marks"][0]["being_marked"],
            caller.get(f"{course}/quizzes/{quiz}/grades")["items"][0]["being_marked"],
        ]

    assert told() == [True] * 4
    clock.advance(seconds=5)
    submission.close_expired(room.session)
    assert told() == [False] * 4


def test_an_export_is_whole_or_refused(room, client, waiting, monkeypatch):
    course, quiz = f"/courses/{room.course.id}", waiting.quiz_id
    client.log_in(room.instructor)

    def exports():
        return (
            client.post(f"{course}/gradebook/export", data={"layout": "plain", "quiz": quiz}, buffered=True),
            client.get(f"{course}/manage/quizzes/{quiz}/export/questions.csv", buffered=True),
        )

    with monkeypatch.context() as patch:
        patch.setattr("quizdsp.web.views.exchange.grades.SECONDS_TO_CATCH_UP", 0)
        assert all(each.status_code == 400 and "still being marked" in each.text for each in exports())
    grades, by_question = (each.text.splitlines() for each in exports())
    (row,) = csv.DictReader(grades)
    (mark,) = (cell for heading, cell in row.items() if heading.startswith(waiting.quiz.title))
    assert (mark, row["Total (%)"], len(by_question)) == ("1", "50", 3)


def test_a_question_can_be_overridden(room, api, waiting):
    path = f"/courses/{room.course.id}/questions/{room.questions(waiting)[1].id}/grade"
    api(room.instructor)("PUT", path, {"points": 0.5, "comment": "For the method"})
    assert room.mark(waiting.quiz) == 0.75


def test_a_dry_run_includes_the_attempt(room, session):
    quiz = room.quiz(templates=["t/wrong"])
    leave_ungraded(room, quiz)
    room.sources["t/wrong"] = DOUBLE
    plan = regrading.Plan(None, corrections={"t/wrong": "t/wrong"})
    job = regrading.start(session, room.instructor, quiz, plan, dry_run=True)
    room.run_jobs()
    assert [(one.old_score, one.new_score) for one in regrading.outcomes(session, job).items] == [(0, 1)]


def test_settings_changed_while_the_worker_marks_a_class_reach_everyone(room, database, clock, monkeypatch):
    due = clock.now + timedelta(hours=1)
    quiz = room.quiz(closes_at=due, late_until=due + timedelta(days=1), late_penalty_percent=20)
    students = [room.student, room.build.member(room.course)]
    clock.advance(hours=2)
    for student in students:
        leave_ungraded(room, quiz, student)
    clock.advance(seconds=5)

    def waive_the_penalty(*_, **__):
        with database.session() as other:
            quizzes.configure(other, None, other.get(Quiz, quiz_id), late_penalty_percent=0)
        jobs.run_pending(database)
        return False

    quiz_id = quiz.id
    with monkeypatch.context() as patch:
        patch.setattr(jobs.Running, "give_way", lambda *_: None)
        patch.setattr(schedule, "exam_under_way", waive_the_penalty)
        submission.close_expired(room.session)
    assert [room.mark(quiz, student) for student in students] == [0.5, 0.5]
