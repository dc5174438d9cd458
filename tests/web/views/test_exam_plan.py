"""The evening before an exam: the plan, mock results, and the reference."""

import re
from datetime import timedelta
from fnmatch import filter as matching

import pytest

from quizdsp.authoring import markup, syllabus
from quizdsp.courses.people import accounts
from quizdsp.courses.sitting import attempts
from quizdsp.courses.study import exam_plans, mastery, needs, practice
from quizdsp.store import clock as time
from tests.web.questions import RESIDUES, key_of, latest_attempt, latest_questions, press, words_of


@pytest.fixture
def student(build, client):
    student = build.user()
    client.log_in(student)
    return student


def day(ahead=1):
    return (time.now() + timedelta(days=ahead)).date().isoformat()


def topics_of(questions):
    return [question.template_id.partition("/")[0] for question in questions]


def hand_in(client, session, knows=lambda name: False):
    """Finish the newest sitting, right where the student knows the template and otherwise blank."""
    questions = latest_questions(session)
    attempt_id, known = questions[0].attempt_id, [each for each in questions if knows(each.template_id)]
    typed = {box: text for question in known for box, text in key_of(question).items()}
    typed |= {box.replace("answer", "version", 1): 0 for box in typed}
    return client.post(f"/attempts/{attempt_id}/submit", data=typed, follow_redirects=True)


def give_up(client, session, template):
    page = client.post("/practice/one", data={"template": template}, follow_redirects=True)
    press(client, page, f"/questions/{latest_questions(session)[0].id}/solution")


def test_a_diagnostic_leads_to_the_weakest_topic_and_to_what_was_missed(client, session, student):
    client.post("/practice/exam/new", data={"exam_on": day(), "topic": ["multirate", "fft", "spectrum"]})
    asked = latest_questions(session)
    assert sorted(topics_of(asked)) == ["fft"] * 2 + ["multirate"] * 2 + ["spectrum"] * 2
    assert "Continue the diagnostic" in client.get("/practice/exam/").text
    assert "Weakest first" in hand_in(client, session, lambda name: not name.startswith("spectrum/")).text

    progress = exam_plans.progress(session, student)
    blank = {each.template_id for each in asked if each.template_id.startswith("spectrum/")}
    assert progress.topics[0].topic == "spectrum" and set(progress.missed) == blank
    assert progress.right >= 4
    assert f"Right this sitting{progress.right} of" in words_of(client.get("/practice/exam/"))

    client.post("/practice/exam/round")
    chosen = [each for each in latest_questions(session) if each.template_id not in progress.prerequisites]
    assert {each.template_id for each in chosen[:2]} == blank and topics_of(chosen)[2] == "spectrum"

    offered = re.findall(r'type="hidden" name="template" value="(.*?)"', client.get("/practice/exam/").text)
    client.post("/practice/retry", data={"template": offered})
    assert {each.template_id for each in latest_questions(session)} == blank
    hand_in(client, session, lambda name: True)
    assert exam_plans.progress(session, student).missed == []


def test_a_prerequisite_comes_up_only_after_a_miss_that_points_to_it(client, session, student):
    client.post("/practice/exam/new", data={"exam_on": day(), "topic": "z"})
    for path in ("/practice/exam/round", "/practice/needed"):
        client.post(path)
        assert "math" not in topics_of(latest_questions(session))
    give_up(client, session, "z/exponential")
    for path in ("/practice/exam/round", "/practice/needed"):
        client.post(path)
        tools = [each.template_id for each in latest_questions(session) if "math/" in each.template_id]
        assert tools == ["math/geometric-infinite"]
    client.post("/practice/one", data={"template": "math/geometric-infinite"})
    hand_in(client, session, lambda name: True)
    assert "math/geometric-infinite" not in exam_plans.progress(session, student).prerequisites


def test_every_prerequisite_names_formulas():
    for tool, patterns in syllabus.prerequisites().items():
        assert mastery.formulas()[tool].topic == needs.TOOLS
        assert all(matching(mastery.formulas(), pattern) for pattern in patterns), tool


def test_every_topic_has_a_diagnostic_without_repeats():
    topics = list(exam_plans.topic_sizes())
    for chosen in [topics, *([topic] for topic in topics)]:
        names = exam_plans.request(day(), chosen).diagnostic.template_ids
        assert 1 <= len(set(names)) == len(names) <= 10


def test_a_course_offers_its_topics_but_not_those_of_an_exam_to_come(client, session, build):
    course = build.course()
    student = build.member(course)
    build.quiz(course, [RESIDUES, "math/decibels"], kind="homework")
    build.quiz(course, ["fft/stages"], kind="exam", opens_at=time.now() + timedelta(days=1))
    build.quiz(course, ["dft/analysis"], kind="homework", opens_at=time.now() + timedelta(days=1))
    page = client.log_in(student).get("/practice/exam/", follow_redirects=True)
    assert re.findall(r'name="topic" value="([\w-]+)" checked', page.text) == ["z"]
    assert practice.plan_needed(session, student, [], 1).template_ids == ["z/analysis"]


@pytest.mark.parametrize(
    ("exam_on", "topics", "cause"),
    [
        ("soon", ["z"], "year-month-day"),
        (-2, ["z"], "from today"),
        (400, ["z"], "a year ahead"),
        (1, [], "Tick the topics"),
        (1, ["z", "problems"], "Tick the topics"),
    ],
)
def test_a_bad_plan_is_refused_and_keeps_its_ticks(client, session, exam_on, topics, cause):
    typed = exam_on if isinstance(exam_on, str) else day(exam_on)
    page = client.post("/practice/exam/new", data={"exam_on": typed, "topic": topics})
    assert page.status_code == 400 and cause in page.text and latest_attempt(session) is None
    assert ('value="z" checked' in page.text) == bool(topics)


def test_a_guests_plan_moves_into_their_account_and_ends_with_the_exam(session, build, clock):
    guest, user = accounts.create_guest(session, "127.0.0.1"), build.user()
    exam_plans.start(session, guest, exam_plans.request(day(0), ["random"]))
    accounts.adopt_guest(session, guest, user)
    assert [each.topic for each in exam_plans.progress(session, user).topics] == ["random"]
    clock.advance(days=2)
    assert exam_plans.progress(session, user) is None


@pytest.mark.parametrize(("limit", "weak"), [(timedelta(minutes=5), 2), (None, 0)])
def test_a_blank_is_not_known_in_a_mock_but_only_skipped_in_practice(client, session, student, limit, weak):
    attempts.start_practice(session, student, ["z/step", "z/impulse", "fft/stages"], time_limit=limit)
    results = hand_in(client, session, "z/step".__eq__)
    assert mastery.tally(mastery.standings(session, student))["weak"] == weak
    summary = "Fast Fourier transform 0% 1 question, 1 blank z-transform 50% 2 questions, 1 blank"
    assert summary in words_of(results)
    assert results.text.count('<details class="solution">') == 3
    assert re.findall(r'type="hidden" name="template" value="(.*?)"', results.text) == [
        "z/impulse",
        "fft/stages",
    ]


def test_a_question_links_to_its_formulas_except_while_a_mock_runs(client, session, student):
    link = "/formulas?topic=lti#lti/transfer-function"
    for limit, linked in ((None, True), (timedelta(minutes=5), False)):
        attempt = attempts.start_practice(session, student, ["structures/direct-form-2"], time_limit=limit)
        assert (link in client.get(f"/attempts/{attempt.id}", follow_redirects=True).text) == linked
    assert link in hand_in(client, session).text


def test_the_tables_typeset_and_have_every_transform_pair_of_the_reference():
    rows = [formula for table in syllabus.tables().values() for formula in table]
    assert all(markup.render_math(row.latex).startswith("<math") for row in rows)
    pairs = {each.id for each in syllabus.formulas() if r"\longleftrightarrow" in each.latex}
    assert pairs <= {row.id for row in rows}
