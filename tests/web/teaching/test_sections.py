"""An assistant of section A, on a site whose one student with work is in section B."""

import pytest

from quizdsp.courses.people import access, membership, sections
from quizdsp.courses.results import gradebook
from quizdsp.courses.sitting import submission
from quizdsp.store.instance import Instance
from tests.fixtures.database import Builder, fresh_database
from tests.fixtures.web import make_app
from tests.web.teaching.forms import Form
from tests.web.test_routes import ROUTES, is_refusal, methods_of, rule_of
from tests.web.world import World

STAFF_ROUTES = [route for route in ROUTES if rule_of(route).name in ("course assistant", "course student")]


@pytest.fixture(scope="module")
def world(migrated_url, tmp_path_factory):
    folder = tmp_path_factory.mktemp("world")
    with fresh_database(migrated_url, folder) as database, database.session() as session:
        world = World(make_app(Instance(folder, "k" * 32, database), RATE_LIMITS=False), Builder(session))
        for who, section in (("student", "B, AA"), ("another student", "A")):
            membership.enrol(session, world.course, world.people[who], section=section)
        world.base = f"/courses/{world.course.id}"
        yield world


def assistant_of(world, *names):
    member = access.member_of(world.session, world.course.id, world.people["assistant"].id)
    sections.set_limit(world.session, member, names or None)
    return world.client("assistant")


def pages_naming(world, client, person):
    found = set()
    for route in STAFF_ROUTES:
        if "GET" in route.methods:
            with client.get(world.url(route)) as response:
                assert response.status_code < 500
                if person.name.encode() in response.data or person.login.encode() in response.data:
                    found.add(route.endpoint)
    return found


def test_no_page_export_or_operation_names_a_student_of_another_section(world):
    student = world.people["student"]
    assert pages_naming(world, assistant_of(world, "A"), student) == set()
    assert len(pages_naming(world, assistant_of(world, "B"), student)) > 10


def test_nothing_of_theirs_is_reached_by_its_address(world):
    client = assistant_of(world, "A")
    theirs = {"attempt_id", "question_id", "user_id", "job_id", "file_id"}
    for route in (route for route in STAFF_ROUTES if theirs & route.arguments):
        for method in methods_of(route):
            assert is_refusal(client.open(world.url(route), method=method)), f"{method} {route}"


@pytest.mark.parametrize(
    "path", ["grades/changes", "quizzes/{written}/waiting", "quizzes/{quiz}/live?state=handed_in"]
)
def test_lists_without_names_leave_them_out_too(world, path):
    ids = {"quiz": world.quiz.id, "written": world.overrides["teaching.marking_screen.index"]["quiz_id"]}
    url = f"/api/v1{world.base}/{path.format(**ids)}"
    assert [bool(assistant_of(world, name).get(url).json["total"]) for name in "AB"] == [False, True]


def test_the_scans_are_neither_offered_nor_open_to_them(world):
    quiz = f"{world.base}/manage/quizzes/{world.quiz.id}"
    assert f"{quiz}/scans/" in assistant_of(world).get(f"{quiz}/results").text
    limited = assistant_of(world, "A")
    assert f"{quiz}/scans/" not in limited.get(f"{quiz}/results").text
    assert limited.get(f"{quiz}/scans/").status_code == 403


def test_statistics_are_of_their_sections_alone(world):
    url, title = f"{world.base}/manage/quizzes/{world.quiz.id}/insight", world.quiz.items[0].title
    assert [title in assistant_of(world, name).get(url).text for name in "AB"] == [False, True]


def test_a_grade_file_has_their_sections_alone(world):
    chosen = {"layout": "canvas", "quiz": world.quiz.id}
    text = assistant_of(world, "A").post(f"{world.base}/gradebook/export", data=chosen).text
    assert [world.people[who].login in text for who in ("another student", "student")] == [True, False]


def test_they_mark_their_own_students_but_cannot_change_the_class_s_rubric(world):
    client, place = assistant_of(world, "B"), world.overrides["teaching.marking_screen.show"]
    url = f"{world.base}/gradebook/marking/{place['question_id']}/why"
    assert client.post(f"{url}/rubric", data={"rubric_version": 0}).status_code == 403
    given = {"points": 0.5, "comment": "Half."}
    reply = client.put(f"/api/v1{world.base}/questions/{world.arguments['question_id']}/grade", json=given)
    assert reply.json["score"] == 0.5


def test_the_limit_is_set_on_the_person_s_page(world):
    client, assistant = world.client("instructor"), world.people["assistant"].id
    Form(client, f"{world.base}/people/{assistant}", "Save").send(limited_to=["A", "AA"])
    url = f"/api/v1{world.base}/assistants/{assistant}/sections"
    assert client.get(url).json == {"sections": ["A", "AA"]}
    assert client.put(url, json={"sections": ["Z"]}).status_code == 422
    assert client.put(url, json={"sections": None}).json == {"sections": None}


def test_work_under_way_in_other_sections_is_neither_counted_nor_in_the_way(room, session, build, clock):
    quiz, assistant = room.quiz(), build.member(room.course, "assistant")
    ours = membership.enrol(session, room.course, build.user(), section="A").user
    sections.set_limit(session, access.member_of(session, room.course.id, assistant.id), ["A"])
    for student in (ours, room.student):
        room.start(quiz, student)
    clock.advance(hours=2)
    with session.info["database"].session() as theirs:
        sections.limit(theirs, assistant, room.course.id)
        assert gradebook.progress(theirs, room.course)[quiz.id].working == 1
        assert [each.user_id for each in submission.being_marked(theirs, [quiz.id])] == [ours.id]
        submission.catch_up(theirs, [quiz.id])
    assert (room.mark(quiz, ours), room.mark(quiz)) == (0, None)
