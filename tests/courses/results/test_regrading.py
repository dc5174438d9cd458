from dataclasses import replace

import pytest

from quizdsp.courses import stored_variants
from quizdsp.courses.background import jobs
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import gradebook, overrides, regrading, student_regrade
from quizdsp.courses.results.regrading import Plan
from quizdsp.courses.sitting import submission
from quizdsp.store.models.attempts import Attempt
from tests.courses.classroom import DOUBLE, TWO_PARTS

CORRECTED = Plan(None, corrections={"t/wrong": "t/wrong"}, comment="The key was wrong")


def regrade(room, quiz, plan, *, dry_run=False):
    job = regrading.start(room.session, room.instructor, quiz, plan, dry_run=dry_run)
    room.run_jobs()
    assert job.status == "done"
    return job


def outcomes(room, job):
    return [(one.user, one.old_score, one.new_score) for one in regrading.outcomes(room.session, job).items]


@pytest.fixture
def misgraded(room):
    """A quiz sat under a wrong key, which has since been corrected."""
    quiz = room.quiz(templates=["t/wrong", "t/a"])
    room.sit(quiz, 2, 2)
    room.lucky = room.build.member(room.course)
    room.sit(quiz, 3, 2, student=room.lucky)
    room.sources["t/wrong"] = DOUBLE
    return quiz


def test_a_dry_run_changes_nothing_and_applying_it_does_what_it_showed(room, session, misgraded):
    assert [use.outdated for use in regrading.template_uses(session, misgraded)] == [2, 0]
    dry = regrade(room, misgraded, CORRECTED, dry_run=True)
    assert outcomes(room, dry) == [(room.lucky, 1, 0.5), (room.student, 0.5, 1)]
    assert (room.mark(misgraded), gradebook.audit_trail(session, room.course).total) == (0.5, 2)

    room.sources["t/wrong"] = DOUBLE.replace("2 * a", "5 * a")
    real = regrading.apply(session, room.instructor, dry)
    room.run_jobs()
    assert outcomes(room, real) == outcomes(room, dry)
    assert real.result == {"students": 2, "gained": 1, "lost": 1, "problems": 0}
    assert (room.mark(misgraded), room.mark(misgraded, room.lucky)) == (1, 0.5)
    latest = gradebook.audit_trail(session, room.course).items[0]
    assert (latest.cause, latest.actor, latest.comment) == ("regrade", room.instructor, "The key was wrong")
    with pytest.raises(RefusedError, match="regraded since"):
        regrading.apply(session, room.instructor, dry)


def test_what_the_student_saw_and_typed_is_kept(room, session, misgraded):
    attempt = session.query(Attempt).filter_by(user_id=room.student.id).one()
    before = [(stored_variants.as_shown(question), question.texts) for question in room.questions(attempt)]
    regrade(room, misgraded, CORRECTED)
    questions = room.questions(attempt)
    assert [(stored_variants.as_shown(question), question.texts) for question in questions] == before
    assert stored_variants.current(questions[0]).values == before[0][0].values
    assert outcomes(room, regrade(room, misgraded, CORRECTED)) == []


def test_overrides_are_kept(room, session, misgraded):
    attempt = session.query(Attempt).filter_by(user_id=room.student.id).one()
    overrides.override_question(session, room.instructor, room.questions(attempt)[0], 0.5, "Half")
    overrides.override_mark(session, room.instructor, misgraded, room.lucky.id, 1.8, "Agreed")
    assert outcomes(room, regrade(room, misgraded, CORRECTED, dry_run=True)) == []
    regrade(room, misgraded, CORRECTED)
    assert (room.mark(misgraded), room.mark(misgraded, room.lucky)) == (0.75, 0.9)


def test_a_corrected_copy_can_stand_in_for_a_template(room, misgraded):
    regrade(room, misgraded, Plan(None, corrections={"t/wrong": "t/c"}))
    assert (room.mark(misgraded), misgraded.items[0].template_ids) == (1, ["t/c"])


@pytest.mark.parametrize(
    ("source", "cause"),
    [(TWO_PARTS, "never asked"), (DOUBLE.replace("[draw]", '[draw]\nb = "integer(1, 9)"'), "draws 'b'")],
)
def test_a_version_that_does_not_fit_is_reported_and_marks_stand(room, session, misgraded, source, cause):
    room.sources["t/wrong"] = source
    job = regrade(room, misgraded, CORRECTED)
    assert (job.result["problems"], room.mark(misgraded)) == (2, 0.5)
    assert cause in regrading.outcomes(session, job).items[0].problem


def test_a_new_tolerance_applies_to_past_open_and_future_attempts(room, build):
    quiz = room.quiz()
    working, later = build.member(room.course), build.member(room.course)
    room.sit(quiz, 2.08, 2.3)
    room.start(quiz, working)
    assert room.mark(quiz) == 0
    regrade(room, quiz, Plan(rtol=0.05))
    for student in (working, later):
        room.sit(quiz, 2.08, 2.3, student=student)
    assert [room.mark(quiz, student) for student in (room.student, working, later)] == [0.5] * 3


def test_a_question_can_be_reweighted_dropped_and_brought_back(room, build):
    quiz = room.quiz()
    room.sit(quiz, 2, 9)
    weighted = Plan(None, points={quiz.items[0].id: 3})
    regrade(room, quiz, weighted)
    assert (room.mark(quiz), quiz.points) == (0.75, 4)
    regrade(room, quiz, replace(weighted, dropped=["t/b"]))
    assert (room.mark(quiz), quiz.points) == (1, 3)
    assert len(room.questions(room.start(quiz, build.member(room.course)))) == 1
    regrade(room, quiz, weighted)
    assert (room.mark(quiz), quiz.points) == (0.75, 4)


@pytest.mark.parametrize(
    "plan", [Plan(None, dropped=["t/a", "t/b"]), Plan(None, dropped=["t/c"]), Plan(rtol=2)]
)
def test_an_impossible_plan_is_refused(room, session, plan):
    with pytest.raises(RefusedError):
        regrading.start(session, room.instructor, room.quiz(), plan, dry_run=True)


def test_a_regrade_cut_short_carries_on_without_repeating_anyone(room, session, misgraded, monkeypatch):
    def stop_once(*_):
        monkeypatch.undo()
        raise jobs.JobInterruptedError

    job = regrading.start(session, room.instructor, misgraded, CORRECTED, dry_run=False)
    with pytest.raises(RefusedError, match="being regraded"):
        regrading.start(session, room.instructor, misgraded, CORRECTED, dry_run=False)
    monkeypatch.setattr(jobs.Running, "give_way", stop_once)
    room.run_jobs()
    assert (job.status, job.done, len(outcomes(room, job))) == ("done", 2, 2)
    assert gradebook.audit_trail(session, room.course).total == 2 + 4


def test_an_attempt_handed_in_during_its_regrade_gets_the_new_key(room, session, database, monkeypatch):
    quiz = room.quiz(templates=["t/wrong"], time_limit_minutes=None)
    attempt = room.start(quiz)
    room.type(room.questions(attempt)[0])
    room.sources["t/wrong"] = DOUBLE
    work_out = student_regrade.Remarking.__init__

    def hand_in_meanwhile(*arguments):
        work_out(*arguments)
        with database.session() as other:
            submission.submit(other, other.get(Attempt, attempt.id))

    monkeypatch.setattr(student_regrade.Remarking, "__init__", hand_in_meanwhile)
    regrade(room, quiz, CORRECTED)
    assert room.mark(quiz) == 1


def test_a_quiz_deleted_before_its_dry_run_fails_with_the_cause(room, session):
    quiz = room.quiz()
    job = regrading.start(session, room.instructor, quiz, Plan(None), dry_run=True)
    quizzes.remove(session, quiz)
    room.run_jobs()
    assert (job.status, job.error) == ("failed", "The quiz has been deleted.")


def test_questions_whose_template_has_left_the_bank_are_still_regraded(room, session):
    quiz = room.quiz()
    room.sit(quiz, 2.08, 2)
    del room.sources["t/a"]
    assert [use.questions for use in regrading.template_uses(session, quiz)] == [1, 1]
    regrade(room, quiz, Plan(rtol=0.05))
    assert room.mark(quiz) == 1


def test_a_question_cannot_be_graded_against_one_that_is_dropped(room, session):
    plan = Plan(None, dropped=["t/b"], corrections={"t/a": "t/b"})
    with pytest.raises(RefusedError, match="both dropped and kept"):
        regrading.start(session, room.instructor, room.quiz(), plan, dry_run=True)
