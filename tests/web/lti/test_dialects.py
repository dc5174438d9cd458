"""What Moodle, Canvas and Blackboard each do in their own way."""

import re

import pytest

from quizdsp.courses.marks import passback
from quizdsp.courses.people import access, membership
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import overrides
from quizdsp.exchange.lti import comparing, outbox, people, sending, syncing
from quizdsp.exchange.lti.messages import CORE
from quizdsp.store.database import writing

person = pytest.importorskip("tests.exchange.lti.platform").person
TEACHER, SWITCHED = person("t1", "Instructor"), person("t1")
TEST_USER = "http://purl.imsglobal.org/vocab/lti/system/person#TestUser"


def of(product):
    return {CORE + "tool_platform": {"product_family_code": product}}


@pytest.fixture
def sync(room, lms, lms_course):
    def run(*members):
        lms.members = list(members)
        job = syncing.request(room.session, room.instructor, lms_course)
        room.run_jobs()
        assert job.status == "done", job.error
        return job.result

    return run


@pytest.mark.parametrize(
    ("product", "points", "maximum"),
    [("moodle", 7.5, 100), ("moodle", 120, 100), ("moodle", 6, 6), ("canvas", 7.5, 7.5), ("", 120, 100)],
)
def test_a_link_has_a_maximum_that_the_lms_can_save(
    visitor, room, lms, lms_course, sqlite_only, product, points, maximum
):
    quiz = quizzes.create(room.session, room.course, "exam", title="Midterm")
    quizzes.add_item(room.session, quiz, ["sampling/aliasing"], points=points)
    visitor.launch(TEACHER, choose=True, claims=of(product))
    token = re.search(r'name="JWT" value="([^"]+)"', visitor.step("quiz", quiz=quiz.id).text)[1]
    assert lms._app().test_client().post("/chosen", data={"JWT": token}).status_code == 200
    assert lms.links[0]["lineItem"]["scoreMaximum"] == maximum


def test_switching_role_demotes_nobody_until_the_roster_agrees(visitor, room, lms_course, sync):
    def role_after(member, product="moodle"):
        assert visitor.launch(member, claims=of(product)).status_code == 200
        room.session.expire_all()
        return access.role_in(room.session, room.instructor, room.course.id)

    room.build.member(room.course, "instructor")  # The last one would be spared anyway.
    assert [role_after(who) for who in (SWITCHED, TEACHER, SWITCHED)] == ["instructor"] * 3
    assert [role_after(SWITCHED, "canvas"), role_after(TEACHER)] == ["student", "instructor"]
    sync(SWITCHED)
    assert role_after(SWITCHED) == "student"


def test_a_non_editing_teacher_stays_staff_once_known(visitor, room, platform, sync, sqlite_only):
    def role():
        room.session.expire_all()
        return access.role_in(room.session, people.account_of(room.session, platform, "n1"), room.course.id)

    sync(TEACHER, person("n1"))
    visitor.launch(person("n1", "Instructor"), claims=of("moodle"))
    sync(TEACHER, person("n1"))
    assert role() == "instructor"


def test_a_first_launch_leaves_a_role_set_here(visitor, room, sync, sqlite_only):
    sync(TEACHER, person("s1"))
    (member,) = membership.members(room.session, room.course, "student")
    membership.set_role(room.session, member, "assistant")
    visitor.launch(person("s1"))
    room.session.expire_all()
    assert member.role == "assistant"


def test_a_test_student_never_joins_the_class(visitor, room, platform, sync, sqlite_only):
    tester = person("test")
    tester["roles"].append(TEST_USER)
    assert "Preview as a student" in visitor.launch(tester).text
    assert sync(TEACHER, tester)["skipped"] == 1
    assert people.account_of(room.session, platform, "test") is None


def test_a_roster_s_texts_are_unescaped_once(room, platform, sync, sqlite_only):
    sync(person("n1", name="Two &amp; Co &amp;lt; R&copy", email="o&#039;neil&amp;co@lms.example.org"))
    user = people.account_of(room.session, platform, "n1")
    assert (user.name, user.email) == ("Two & Co &lt; R&copy", "o'neil&co@lms.example.org")


@pytest.fixture
def send_mark(room, lms, lms_course):
    quiz = room.quiz(show_marks="after_submit")
    passback.add_column(room.session, quiz, lms.column_url(1))

    def send(points):
        overrides.override_mark(room.session, room.instructor, quiz, room.student.id, points, "Why")
        sending.send_scores(room.session)

    return send


@pytest.mark.parametrize(
    ("reply", "ending"),
    [
        (([], "400 Incorrect score received"), "400: Incorrect score received"),
        (([], 400), "answered 400."),
        (({"error": "No"}, 422), '422: {"error":"No"}'),
    ],
)
def test_a_refusal_keeps_its_reason(room, lms, lms_course, send_mark, sqlite_only, reply, ending):
    lms.interfere = lambda: reply
    send_mark(1)
    room.session.expire_all()
    assert outbox.unsent(room.session, lms_course, 1).items[0].reason.endswith(ending)


def test_a_mark_overridden_in_the_lms_is_shown(room, lms, lms_course, send_mark, sync, clock, client_for):
    def page_after(seconds):
        clock.advance(seconds=seconds)
        comparing.compare_recent_columns(room.session)
        return client_for(room.instructor).get(f"/courses/{room.course.id}/lms/").text

    send_mark(2 / 3)
    assert "does not let quizdsp read marks back" in page_after(90)
    with writing(room.session):
        lms_course.offers_results = True
    assert "Up to date" in page_after(1)

    lms.overrides["s1"] = 80
    assert "Up to date" in page_after(90)
    assert "The LMS shows 80 of 100, where quizdsp sent 33.33." in page_after(3600)
    send_mark(2)
    assert "Up to date" not in page_after(1)
    assert "The LMS differs on 1" in page_after(90)
    assert lms.requests.count("/columns/1/item/results") == 3

    lms.overrides.clear()
    sync(TEACHER, person("s1"))
    assert "Up to date" in page_after(0)

    send_mark(1)
    lms.interfere = lambda: ("", 403)
    assert "Up to date" not in page_after(90)
