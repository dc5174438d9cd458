import numpy as np
import pytest
from scipy import stats

from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.insight import reports, topics
from quizdsp.courses.people import membership
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import overrides, regrading
from quizdsp.courses.sitting import answering, attempts, submission
from tests.courses.classroom import DOUBLE

RIGHT = np.array([[1, 1, 1], [1, 1, 0], [1, 0, 1], [0, 1, 0], [1, 1, 1], [0, 0, 0]])
THREE = ("t/a", "t/b", "t/c")


def sit_all(room, quiz, rows=RIGHT):
    """1 is a right answer, and 0 the mistake of halving."""
    multiples = [[2 if right else 0.5 for right in row] for row in rows]
    return [room.sit(quiz, *row, student=room.build.member(room.course)) for row in multiples]


def alpha(points):
    k = points.shape[1]
    return k / (k - 1) * (1 - stats.tvar(points).sum() / stats.tvar(points.sum(axis=1)))


def regrade(room, quiz, **plan):
    regrading.start(room.session, room.instructor, quiz, regrading.Plan(None, **plan), dry_run=False)
    room.run_jobs()


def test_a_weighted_quiz_matches_scipy(room):
    quiz = room.quiz(templates=THREE)
    sit_all(room, quiz)
    regrade(room, quiz, points={quiz.items[2].id: 3})
    points = RIGHT * [1, 1, 3]
    report = reports.of_quiz(room.session, quiz)
    assert report.alpha == pytest.approx(alpha(points))
    assert report.marks.deviation == pytest.approx(stats.tstd(points.sum(axis=1) / 5))
    assert report.histogram == [1, 0, 1, 0, 1, 0, 0, 0, 1, 2]
    for place, question in enumerate(report.questions):
        rest = points.sum(axis=1) - points[:, place]
        assert question.difficulty == pytest.approx(RIGHT[:, place].mean())
        assert question.discrimination == pytest.approx(stats.pearsonr(RIGHT[:, place], rest).statistic)


def test_only_the_first_graded_attempts_of_students_count(room):
    quiz = room.quiz("practice", max_attempts=None)
    room.sit(quiz, 2, 0.5)
    room.sit(quiz, 2, 2)
    room.check(room.questions(room.start(quiz, room.build.member(room.course)))[0], 0.5)
    submission.submit(room.session, attempts.start_preview(room.session, room.instructor, quiz))
    (left,) = sit_all(room, quiz, [[0, 0]])
    membership.remove(room.session, membership.members(room.session, room.course, "student")[-1])
    report = reports.of_quiz(room.session, quiz)
    assert left.graded_at
    assert (report.students, report.marks.count, report.marks.mean) == (1, 1, 1)
    assert [(each.difficulty, each.discrimination) for each in report.questions] == [(1, None), (0, None)]
    assert report.alpha is None


def test_overrides_count_and_a_dropped_question_stays_out_of_the_rest(room):
    quiz = room.quiz(templates=THREE)
    taken = sit_all(room, quiz)
    overrides.override_question(room.session, room.instructor, room.questions(taken[-1])[0], 0.5, "Half")
    regrade(room, quiz, dropped=["t/c"])
    scores = RIGHT.astype(float)
    scores[-1, 0] = 0.5
    report = reports.of_quiz(room.session, quiz)
    first, _, dropped = report.questions
    assert report.alpha == pytest.approx(alpha(scores[:, :2]))
    assert (first.overridden, first.dropped, dropped.dropped) == (1, False, True)
    assert first.discrimination == pytest.approx(stats.pearsonr(scores[:, 0], scores[:, 1]).statistic)
    assert dropped.discrimination == pytest.approx(
        stats.pearsonr(scores[:, 2], scores[:, :2].sum(1)).statistic
    )


def test_a_pool_is_reported_by_template_and_enters_alpha_by_place(room):
    quiz = quizzes.create(room.session, room.course, "exam", title="Pools", shuffle=False)
    quizzes.add_item(room.session, quiz, ["t/a", "t/b"], count=3)
    quizzes.set_published(room.session, quiz, True)
    sit_all(room, quiz)
    report = reports.of_quiz(room.session, quiz)
    assert report.alpha == pytest.approx(alpha(RIGHT))
    assert [question.students for question in report.questions] == [6, 6]
    assert sum(question.given for question in report.questions) == RIGHT.size
    assert sum(question.given * question.difficulty for question in report.questions) == pytest.approx(
        RIGHT.sum()
    )


def test_mistakes_unreadable_inputs_and_times(room):
    quiz = room.quiz("homework", templates=["t/two"], tries=5)
    for seconds, tries in ((60, [0.5, 0.50001, 2]), (180, [0.5, -2]), (0, [])):
        attempt = room.start(quiz, room.build.member(room.course))
        (question,) = room.questions(attempt)
        for times in tries:
            room.check(question, times)
        if seconds:
            answering.save_answers(room.session, question, {"y": "(1" + " " * len(tries)}, seconds=seconds)
        submission.submit(room.session, attempt)
    detail = reports.of_question(room.session, quiz, "t/two")
    assert [(seen.part, seen.text, seen.count, seen.feedback) for seen in detail.mistakes] == [
        ("x", "halved", 2, "That is half of it."),
        ("x", "sign", 1, "Check the sign."),
    ]
    assert [(seen.part, seen.text, seen.count) for seen in detail.unreadable] == [("y", "(1", 2)]
    assert [(part.answered, part.right, part.unreadable) for part in detail.report.parts] == [
        (2, 1, 0),
        (0, 0, 2),
    ]
    assert (detail.report.blank, detail.report.times.count, detail.report.times.median) == (1, 2, 120)
    with pytest.raises(NotFoundError):
        reports.of_question(room.session, quiz, "t/a")


@pytest.mark.parametrize("remedy", [{"corrections": {"t/wrong": "t/wrong"}}, {"dropped": ["t/wrong"]}])
def test_a_wrong_key_is_flagged_until_it_is_regraded(room, remedy):
    quiz = room.quiz(templates=["t/a", "t/wrong"])
    sit_all(room, quiz, [[1, 1]] * 14)
    sound, broken = reports.of_quiz(room.session, quiz).questions
    assert (sound.flags, [flag.kind for flag in broken.flags]) == ([], ["unsolved"])
    room.sources["t/wrong"] = DOUBLE
    regrade(room, quiz, **remedy)
    assert not any(question.flags for question in reports.of_quiz(room.session, quiz).questions)


def test_mastery_goes_by_each_students_latest_attempt(room):
    assert topics.of_course(room.session, room.course) == []
    quiz = room.quiz("practice", max_attempts=None)
    room.sit(quiz, 0.5, 0.5)
    room.sit(quiz, 2, 2)
    sit_all(room, quiz, [[1, 0], [0, 0]])
    room.sit(room.quiz(templates=["sampling/aliasing"]))
    assert [
        (topic.title, topic.questions, topic.mean, topic.secure, topic.developing, topic.weak)
        for topic in topics.of_course(room.session, room.course)
    ] == [("Sampling", 1, 0, 0, 0, 1), ("Other", 6, 0.5, 1, 1, 1)]
