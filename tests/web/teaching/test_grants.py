"""Follow-through in a course: the quiz's rule, and granting what waits under Reviews."""

import re
from datetime import timedelta

import pytest
from sqlalchemy import select

from quizdsp.courses import stored_variants
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import grants, reviews
from quizdsp.courses.planning import extra_time, quizzes
from quizdsp.courses.results import overrides, regrading
from quizdsp.courses.sitting import attempts, submission
from quizdsp.exchange import pools
from quizdsp.exchange.paper import recording
from quizdsp.exchange.paper.answer_sheets import Script
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.store.models.marks import MarkChange
from tests.courses.classroom import DOUBLE, race
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.web.teaching.forms import Form, quiz_url

CHAIN = DOUBLE + "".join(
    f"[[part]]\nname = '{name}'\nask = '{ask}'\nkind = 'integer'\nanswer = '{answer}'\n"
    for name, ask, answer in [
        ("y", "One more", "x + 1"),
        ("z", "Ten times that", "10 * y"),
        ("w", "Five", "5"),
    ]
)
INVENTED = {"x": "77", "y": "78", "z": "780"}


@pytest.fixture(autouse=True)
def chain(room):
    room.sources["t/chain"] = CHAIN


@pytest.fixture
def staff(room, client):
    return client.log_in(room.instructor)


@pytest.fixture
def quiz(room):
    return room.quiz(templates=["t/chain"])


def sit(room, quiz, student=None, texts=INVENTED):
    attempt = room.start(quiz, student)
    [question] = room.questions(attempt)
    room.type(question, **texts)
    submission.submit(room.session, attempt)
    return question


def waiting(room):
    room.session.expire_all()
    cases = grants.cases(room.session, reviews.of_course(room.session, room.course).items)
    return [[part.name for part in case.waiting] for case in cases]


def form(room, staff, button):
    return Form(staff, f"/courses/{room.course.id}/reviews", button)


def notices(staff, response):
    return " ".join(re.findall(r'role="status">([^<]*)', staff.get(response.location).text))


def regrade(room, quiz, **plan):
    regrading.start(room.session, room.instructor, quiz, regrading.Plan(None, **plan), dry_run=False)
    room.run_jobs()


@pytest.mark.parametrize(
    ("rule", "marks", "left"),
    [("explained", [0.5, 0], [["y", "z"]]), ("always", [0.5, 0.5], []), ("never", [0, 0], [])],
)
def test_quiz_grades_by_its_rule(room, build, rule, marks, left):
    quiz, copier = room.quiz(templates=["t/chain"], follow_through=rule), build.member(room.course)
    x = -2 * stored_variants.current(room.questions(room.start(quiz))[0]).values["a"]
    sit(room, quiz, texts={"x": str(x), "y": str(x + 1), "z": str(10 * x + 10)})
    sit(room, quiz, copier)
    assert [room.mark(quiz), room.mark(quiz, copier)] == marks
    assert waiting(room) == left


def test_rule_is_a_setting_until_a_student_begins_and_then_needs_a_regrade(room, session, staff, quiz):
    Form(staff, quiz_url(quiz, "settings"), "Save settings").send(follow_through="never")
    session.refresh(quiz)
    sit(room, quiz)
    assert (quiz.follow_through, waiting(room)) == ("never", [])
    with pytest.raises(RefusedError, match="by regrading"):
        quizzes.configure(session, room.instructor, quiz, follow_through="always")

    dry_run = Form(staff, quiz_url(quiz, "regrade/"), "Start dry run").send(follow_through="always")
    room.run_jobs()
    assert (quiz.follow_through, room.mark(quiz)) == ("never", 0)
    Form(staff, dry_run.location, "Apply this regrade").send()
    room.run_jobs()
    assert (quiz.follow_through, room.mark(quiz), waiting(room)) == ("always", 0.5, [])
    regrade(room, quiz, follow_through="explained")
    assert (room.mark(quiz), waiting(room)) == (0, [["y", "z"]])
    regrade(room, quiz, follow_through="never")
    assert waiting(room) == []


def test_one_grant_is_audited_once_and_outlasts_a_regrade(room, session, staff, quiz):
    sit(room, quiz)
    grant = form(room, staff, "Grant")
    assert [notices(staff, grant.send()) for _ in range(2)] == ["1 part granted."] * 2
    assert (room.mark(quiz), waiting(room)) == (0.25, [["z"]])
    [change] = session.scalars(select(MarkChange).filter_by(question_number=1))
    assert (change.actor, change.old_score, change.new_score) == (room.instructor, 0, 0.25)
    assert grants.GRANTED in change.comment
    for rule in (None, "never"):
        regrade(room, quiz, follow_through=rule)
        assert room.mark(quiz) == 0.25


def test_granting_all_covers_only_what_the_page_showed(room, build, staff, quiz):
    second, late = build.member(room.course), build.member(room.course)
    sit(room, quiz)
    sit(room, quiz, second)
    everything = form(room, staff, "Grant all on this page")
    sit(room, quiz, late)
    assert notices(staff, everything.send()) == "4 parts granted."
    assert [room.mark(quiz, each) for each in (room.student, second, late)] == [0.5, 0.5, 0]
    assert waiting(room) == [["y", "z"]]


def test_declining_keeps_the_score_and_leaves_the_students_request_open(room, session, staff, quiz):
    question = sit(room, quiz)
    quizzes.set_published(session, quiz, True)
    quizzes.set_released(session, quiz, marks=True, solutions=False)
    reviews.request(session, question, "Please look again.")
    form(room, staff, "Leave as graded").send()
    regrade(room, quiz)
    assert (room.mark(quiz), waiting(room)) == (0, [])
    assert [review.reason for review in reviews.of_course(session, room.course).items] == ["request"]


@pytest.mark.parametrize("meanwhile", ["declined", "overridden", "reopened", "regraded"])
def test_a_stale_page_grants_nothing_and_says_so(room, session, staff, quiz, meanwhile):
    question = sit(room, quiz)
    stale = form(room, staff, "Grant all on this page")
    {
        "declined": lambda: form(room, staff, "Leave all as graded").send(),
        "overridden": lambda: overrides.override_question(session, room.instructor, question, 0, "Copied."),
        "reopened": lambda: extra_time.reopen(session, room.instructor, question.attempt, 10),
        "regraded": lambda: regrade(room, quiz, follow_through="never"),
    }[meanwhile]()
    assert "2 parts had changed meanwhile" in notices(staff, stale.send())
    assert not room.mark(quiz)


def test_a_grant_stands_only_as_long_as_its_answers(room, session, staff, quiz, clock):
    question = sit(room, quiz)
    form(room, staff, "Grant all on this page").send()
    for texts, mark, left in [({}, 0.5, []), ({"x": "88", "y": "89", "z": "1"}, 0, [["y"]])]:
        clock.now += timedelta(seconds=30)
        extra_time.reopen(session, room.instructor, question.attempt, 10)
        if texts:
            room.type(room.questions(question.attempt)[0], **texts)
        submission.submit(session, question.attempt)
        assert (room.mark(quiz), waiting(room)) == (mark, left)


def test_points_by_hand_for_the_last_waiting_part_close_the_review(room, staff, quiz):
    question = sit(room, quiz, texts={"x": "77", "y": "78"})
    attempt = staff.get(f"/courses/{room.course.id}/gradebook/attempts/{question.attempt_id}")
    url = re.findall(r'href="([^"]*)">Mark this part', attempt.text)[1]
    Form(staff, url, "No points").send()
    assert (room.mark(quiz), waiting(room)) == (0, [])


def test_a_grant_and_a_refusal_at_once_agree_on_one_outcome(room, session, quiz):
    sit(room, quiz, texts={"x": "77", "y": "78"})
    [review] = reviews.of_course(session, room.course).items
    actor, course, step = room.instructor, room.course, grants.Step(review.id, "y")
    granted, declined = race(
        session.info["database"],
        lambda own: grants.grant(own, actor, course, [step]),
        lambda own: grants.decline(own, actor, course, [step.review_id]),
    )
    assert (granted + declined, room.mark(quiz)) == (1, granted / 4)


def test_staff_of_another_course_cannot_grant(room, build, session, quiz):
    sit(room, quiz)
    [review] = reviews.of_course(session, room.course).items
    assert grants.grant(session, room.instructor, build.course(), [grants.Step(review.id, "y")]) == 0
    assert grants.grant(session, room.instructor, room.course, [grants.Step(review.id, "x")]) == 0
    assert room.mark(quiz) == 0


@pytest.mark.parametrize(("first", "left"), [({"w": "5"}, [["y", "z"]]), (None, [])])
def test_checked_homework_waits_once_handed_in_unless_a_better_try_counts(room, first, left):
    attempt = room.start(room.quiz("homework", ["t/chain"], tries=2))
    [question] = room.questions(attempt)
    x = 2 * stored_variants.current(question).values["a"]
    room.check(question, **first or {"x": str(x), "y": str(x + 1), "z": str(10 * x + 10)})
    room.check(question, **INVENTED)
    assert attempt.graded_at
    assert waiting(room) == left


def test_paper_scripts_wait_too_and_a_corrected_sheet_keeps_the_grants(room, session, staff):
    quiz = room.quiz(templates=["t/chain", "t/a"])
    exam = Exam(quiz.title, draw_versions(pools.of_quiz(session, quiz), 1, 0))
    for other, left in [("1", [["y", "z"]]), ("2", [["z"]])]:
        script = Script(2, room.student.login, 1, (INVENTED | {"w": ""}, {"x": other}))
        recording.record(session, room.instructor, room.student, quiz, exam, script)
        assert waiting(room) == left
        form(room, staff, "Grant").send()
    assert (room.mark(quiz), waiting(room)) == (0.25, [])


def test_in_practice_the_student_is_told_that_the_step_was_right(room, session, client):
    attempt = attempts.start_practice(session, room.student, ["t/chain"])
    room.check(room.questions(attempt)[0], **INVENTED)
    page = client.log_in(room.student).get(f"/attempts/{attempt.id}", follow_redirects=True)
    assert page.text.count("This step is right") == 2
    assert waiting(room) == []


def test_ticked_parts_are_granted_in_a_browser(room, quiz, new_page):
    sit(room, quiz)
    page = new_page(viewport=PHONE)
    log_in(page, room.instructor)
    page.goto(f"/courses/{room.course.id}/reviews")
    assert_accessible(page)
    assert page.locator(".typed").all_inner_texts()[::2] == list(INVENTED.values())
    page.get_by_label("Tick (c)").check()
    page.get_by_role("button", name="Grant the ticked parts").click()
    page.get_by_text("1 part granted.").wait_for()
    assert (room.mark(quiz), waiting(room)) == (0.25, [["y"]])


def test_one_part_s_button_leaves_the_ticks_on_the_others(room, staff, quiz):
    for student in (room.student, room.build.member(room.course)):
        sit(room, quiz, student)
    steps = re.findall(r'name="ticked" value="([^"]+)"', staff.get(f"/courses/{room.course.id}/reviews").text)
    granted = form(room, staff, "Grant").send(ticked=[steps[-1]])
    assert (
        re.findall(r'name="ticked" value="([^"]+)"[^>]* checked', staff.get(granted.location).text)
        == steps[-1:]
    )
