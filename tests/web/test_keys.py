"""The ways to a key, and how an open quiz or a secure exam closes them."""

from datetime import timedelta

import pytest

from quizdsp.courses.people import api_tokens, membership, site
from quizdsp.courses.planning import extra_time, quizzes
from tests.fixtures.database import PASSWORD
from tests.web.teaching.forms import Form, quiz_url

ASKED, OTHER = "z/partial-fractions", "signals/convolution-dt"
HALL, HOME = {"REMOTE_ADDR": "192.0.2.7"}, {"REMOTE_ADDR": "198.51.100.7"}


@pytest.fixture
def api(app, session, clock):
    def call(user, method, path, **options):
        token = user and api_tokens.issue(session, user, "Test", days=None)
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        response = app.test_client().open(f"/api/v1{path}", method=method, headers=headers, **options)
        if user:
            api_tokens.revoke_all(session, user)
        return response

    return call


def generate(api, user, template=ASKED):
    return api(user, "POST", "/generate", json={"template": template, "seed": 1}).status_code


def sign_up(app, login, code=""):
    details = {"login": login, "name": "Second", "password": PASSWORD, "join_code": code}
    return app.test_client().post("/signup", data=details).status_code


def test_the_pages_exam_preset_is_secure_and_publishing_says_what_stays_open(room, session, client, api):
    staff = client.log_in(room.instructor)
    Form(staff, f"/courses/{room.course.id}/manage/quizzes/new", "Create quiz").send(
        title="Final", kind="exam"
    )
    (quiz,) = quizzes.of_course(session, room.course)
    quizzes.add_item(session, quiz, [ASKED])
    review = staff.get(quiz_url(quiz, "publish"))
    for words in (quiz.access_code, "The built-in bank is public", "1 of 1", "With no closing time"):
        assert words and words in review.text
    assert generate(api, None) == 200
    Form(staff, review, "Publish").send()
    assert generate(api, None) == 403
    quizzes.set_released(session, quiz, marks=True, solutions=False)
    assert generate(api, None) == 200


def test_a_secure_exam_closes_every_way_in_for_its_window_alone(
    room, session, build, app, api, client_for, clock
):
    window = {"opens_at": clock.now + timedelta(hours=1), "closes_at": clock.now + timedelta(hours=2)}
    quiz, other = room.quiz(secure=True, **window), build.course()
    spare, neighbour = build.user("Spare"), build.member(other)
    membership.enrol(session, other, room.student, "assistant")
    extra_time.extend(session, None, quiz, room.student.id, minutes=30)

    def ways_in(number):
        return {
            client.get(url).status_code < 400
            for client in (app.test_client(), client_for(spare), client_for(room.student))
            for url in ("/practice/", "/formulas")
        } | {
            generate(api, None) == 200,
            generate(api, spare) == 200,
            client_for(room.student).get(f"/courses/{other.id}/people/").status_code == 200,
            sign_up(app, f"open{number}") == 302,
            sign_up(app, f"coded{number}", other.join_code) == 302,
            client_for(build.user()).post("/join", data={"code": room.course.join_code}).status_code == 302,
        }

    assert ways_in(1) == {True}
    clock.advance(minutes=140)
    assert ways_in(2) == {False}
    assert "closed while a secure exam is open" in app.test_client().get("/").text
    assert "nobody can sign up" in app.test_client().get("/signup").text
    assert "nobody can sign up" in client_for(spare).get("/join").text
    assert (generate(api, neighbour), generate(api, room.instructor)) == (200, 200)
    assert site.load(session) == site.SiteSettings()
    clock.advance(minutes=11)
    assert ways_in(3) == {True}
    assert not any("secure exam" in app.test_client().get(url).text for url in ("/", "/signup"))


def test_the_switch_sets_a_code_and_holds_the_marks_and_they_stay_so(room, api):
    quiz = room.quiz(show_marks="immediately", show_solutions="after_submit")
    path = f"/courses/{room.course.id}/quizzes/{quiz.id}"
    secured = api(room.instructor, "PATCH", path, json={"secure": True}).json
    assert (secured["show_marks"], secured["show_solutions"]) == ("after_close", "after_close")
    assert secured["needs_access_code"] and secured["setup"]["secure"]
    for field, value in (("access_code", " "), ("show_marks", "after_submit"), ("allowed_networks", "hall")):
        assert api(room.instructor, "PATCH", path, json={field: value}).json["field"] == field
    assert "bank is public" in api(room.instructor, "GET", f"{path}/exposure").json["stays_open"][0]


def test_an_open_quizs_templates_are_closed_to_its_students(room, session, build, api, clock):
    room.quiz("homework", [ASKED], closes_at=clock.now + timedelta(days=1))
    other, script = build.course(), {"template": ASKED, "seed": 1, "answers": {"A": "1"}}
    membership.enrol(session, other, room.student, "assistant")
    for path in ("/grade", f"/courses/{other.id}/grade"):
        assert api(room.student, "POST", path, json=script).status_code == 403
    items = [{"template": ASKED}, {"template": OTHER}]
    closed, drawn = api(room.student, "POST", "/generate/batch", json={"items": items}).json["items"]
    assert (closed["result"], closed["failure"]["code"], drawn["failure"]) == (None, "forbidden", None)
    assert [generate(api, who) for who in (room.student, room.instructor, build.user())] == [403, 200, 200]
    clock.advance(days=2)
    assert generate(api, room.student) == 200


def test_refusals_do_not_tell_what_an_unseen_exam_asks(room, api, clock):
    quiz = room.quiz(templates=[ASKED], closes_at=clock.now + timedelta(hours=1))
    assert (generate(api, room.student), generate(api, room.student, OTHER)) == (403, 403)
    room.sit(quiz)
    assert (generate(api, room.student), generate(api, room.student, OTHER)) == (403, 200)


def test_a_quiz_that_never_closes_is_over_for_whoever_has_no_attempt_left(room, session, api):
    quiz = room.quiz("homework", [ASKED])
    room.sit(quiz)
    assert generate(api, room.student) == 200
    extra_time.extend(session, None, quiz, room.student.id, minutes=0, attempts=1)
    assert generate(api, room.student) == 403


def test_only_the_allowed_networks_start_read_and_save(room, session, client_for, api):
    quiz = room.quiz(allowed_networks="192.0.2.1/24; 2001:db8::/32")
    student, start = client_for(room.student), f"/courses/{room.course.id}/quiz/{quiz.id}"
    api_start = f"/courses/{room.course.id}/quizzes/{quiz.id}/attempts"
    assert student.post(start, environ_base=HOME).status_code == 403
    assert api(room.student, "POST", api_start, environ_base=HOME).status_code == 403
    paper = student.post(start, environ_base=HALL).location
    question = room.questions(room.start(quiz))[0]
    save = {"text": "1", "version": 0, "tab": "a", "sequence": 1, "seconds": 0}
    for place, status in ((HOME, 403), (HALL, 200), ({"REMOTE_ADDR": "::ffff:192.0.2.9"}, 200)):
        assert student.get(paper, environ_base=place).status_code == status
        assert student.post(f"/answers/{question.id}/x", json=save, environ_base=place).status_code == status
        assert api(room.student, "GET", f"/questions/{question.id}", environ_base=place).status_code == status
    student.post(f"{paper}/submit", environ_base=HALL)
    assert student.get(paper, environ_base=HOME).status_code == 200


def test_a_program_can_ask_whom_a_change_touches(room, api):
    quiz = room.quiz()
    room.start(quiz)
    path, change = f"/courses/{room.course.id}/quizzes/{quiz.id}", {"time_limit_minutes": 5}
    asked = api(room.instructor, "PATCH", path, json=change | {"ask": True})
    assert (asked.status_code, asked.json["code"]) == (409, "unconfirmed")
    assert room.student.name in asked.json["error"]
    assert api(room.instructor, "GET", path).json["time_limit_minutes"] == 60
    assert api(room.instructor, "PATCH", path, json=change).json["time_limit_minutes"] == 5
