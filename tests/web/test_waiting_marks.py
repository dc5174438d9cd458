"""A mark that waits for a person says so wherever it goes, and is never passed off as final."""

import csv

import pytest

from quizdsp.courses.banks import publishing
from quizdsp.courses.insight import reports, topics
from quizdsp.courses.marks import part_marks, passback, rubrics
from quizdsp.courses.planning import quizzes, templates
from quizdsp.exchange import pools
from quizdsp.exchange.grades.layouts import LAYOUTS
from quizdsp.exchange.lms.platforms import export_bank
from quizdsp.exchange.lti import sending
from quizdsp.exchange.paper import recording, sheet_grading
from quizdsp.exchange.paper.answer_sheets import Script
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.store.models.attempts import Attempt
from tests.courses.writing import EXPLAINED, as_tested, hand_in, written_quiz
from tests.web.questions import words_of

# A choice that the lists always offer.
STATUS_FILTER = "Waiting for a marker"


@pytest.fixture
def question(room):
    return hand_in(room, written_quiz(room, show_marks="after_submit"))


def mark(room, question, *ticked):
    rubrics.mark(room.session, room.instructor, question, "why", ticked)


def test_pages_and_the_api_say_waiting_until_it_is_marked(room, question, client_for, api):
    course, quiz, student = f"/courses/{room.course.id}", question.attempt.quiz_id, room.student.id
    pages = {
        client_for(room.student): [
            f"{course}/",
            f"{course}/quiz/{quiz}",
            f"/attempts/{question.attempt_id}",
        ],
        client_for(room.instructor): [
            f"{course}/gradebook/",
            f"{course}/gradebook/export",
            f"{course}/gradebook/attempts/{question.attempt_id}",
            f"{course}/gradebook/quizzes/{quiz}/students/{student}",
            f"{course}/manage/quizzes/{quiz}/results",
        ],
    }
    own, staff = api(room.student), api(room.instructor)

    def told():
        return [
            *(
                "waiting" in words_of(who.get(page, follow_redirects=True)).replace(STATUS_FILTER, "").lower()
                for who in pages
                for page in pages[who]
            ),
            own.get(f"/attempts/{question.attempt_id}")["waiting"],
            own.get(f"{course}/quizzes/{quiz}")["standing"]["waiting"],
            staff.get(f"{course}/grades")["items"][0]["marks"][0]["waiting"],
            staff.get(f"{course}/quizzes/{quiz}/grades")["items"][0]["waiting"],
            bool(staff.get(f"{course}/quizzes/{quiz}/waiting")["items"]),
        ]

    assert told() == [True] * 13
    address = f"{course}/questions/{question.id}/parts/why"
    seen = staff.get(address)
    assert staff("PUT", f"{address}/ticks", {"version": seen["version"], "ticked": ["other"]})[
        "score"
    ] == pytest.approx(2 / 3)
    staff("PUT", f"{address}/score", {"version": seen["version"], "score": 1}, 409)
    lines = [line | {"share": 0.5} for line in seen["rubric"]]
    assert staff("PUT", f"{address}/rubric", {"version": 0, "lines": lines})["score"] == 0.5
    assert told() == [False] * 13


def test_no_export_has_a_number_for_it(room, question, client, sqlite_only):
    course, quiz = f"/courses/{room.course.id}", question.attempt.quiz_id
    client.log_in(room.instructor)

    def exported():
        files = [
            client.post(f"{course}/gradebook/export", data={"layout": name, "quiz": quiz}).text
            for name in LAYOUTS
        ]
        files.append(client.get(f"{course}/manage/quizzes/{quiz}/export/questions.csv").text)
        return [cell for file in files for row in csv.reader(file.splitlines()) for cell in row]

    # The mark, the spreadsheet's three totals, and the question.
    assert (exported().count("waiting"), exported().count("0.25")) == (5, 0)
    mark(room, question)
    assert "waiting" not in exported() and exported().count("0.25") >= 4


def test_an_lms_hears_that_it_is_pending_and_then_the_mark(room, lms, lms_course, question):
    passback.add_column(room.session, question.attempt.quiz, lms.column_url(1))
    sending.send_scores(room.session)
    mark(room, question)  # The score stays as it was, so only its being final is news.
    sending.send_scores(room.session)
    sent = [(score["gradingProgress"], score.get("scoreGiven")) for score in lms.accepted]
    assert sent == [("PendingManual", None), ("FullyGraded", 0.25)]


def test_insight_leaves_it_out_until_it_is_marked(room, session, build, question):
    quiz = question.attempt.quiz
    mark(room, hand_in(room, quiz, student=build.member(room.course)), "factor", "other")
    report = reports.of_quiz(session, quiz)
    assert (report.waiting, report.marks.count, report.questions[0].difficulty) == (1, 1, 1)
    assert topics.of_course(session, room.course)[0].mean == 1
    mark(room, question, "factor")
    (row,) = reports.of_quiz(session, quiz).questions
    assert (row.difficulty, row.parts[1].answered, row.parts[1].right) == (pytest.approx(0.75), 2, 1)


def test_on_paper_it_waits_though_its_cell_is_blank_and_its_points_outlast_a_corrected_sheet(room, session):
    quiz = written_quiz(room)
    exam = Exam("Midterm", draw_versions(pools.of_quiz(session, quiz), 1, 0))
    right = exam.versions[0][0].variant.parts[0].reference

    def enter(x, why=""):
        script = Script(2, "", 1, ({"x": x, "why": why},))
        recording.record(session, None, room.student, quiz, exam, script)
        return sheet_grading.mark(exam, script), room.questions(session.query(Attempt).one())[0]

    graded, question = enter(right, "It is even.")
    assert (graded.points, [doubt.part for doubt in graded.doubts]) == ((0.25,), ["1b"])
    graded, question = enter("1")
    assert question.attempt.waiting and [doubt.part for doubt in graded.doubts] == ["1b"]
    mark(room, question, "other")
    part_marks.award(session, room.instructor, question, "x", 0.5)
    _, question = enter(right)
    assert (room.mark(quiz), question.attempt.waiting) == (pytest.approx(0.75), False)


def test_an_lms_export_says_that_it_leaves_the_part_out(room, sqlite_only):
    _, report = export_bank("moodle", "Bank", pools.of_quiz(room.session, written_quiz(room)), 2, 0)
    assert any("why: LEFT OUT, because a person has to mark" in note for note in report.notes)


@pytest.mark.parametrize("asked", [{}, {"written": "on"}])
def test_a_topic_pool_has_written_templates_only_if_asked(room, session, client, sqlite_only, asked):
    publishing.store(session, None, room.course.id, as_tested("z/own-why", EXPLAINED))
    quiz = quizzes.create(session, room.course, "exam", title="Pooled")
    form = {"topic": "z", "topic_count": 1, "topic_points": 1} | asked
    client.log_in(room.instructor).post(
        f"/courses/{room.course.id}/manage/quizzes/{quiz.id}/questions/add", data=form
    )
    session.expire_all()
    written = {
        one.id for one in templates.summaries(session, room.course.id) if one.written and one.topic == "z"
    }
    assert "z/own-why" in written and written & set(quiz.items[0].template_ids) == (
        written if asked else set()
    )
