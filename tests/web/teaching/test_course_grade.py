"""The forms and the API of the course grade and the next term, and what Overview asks for."""

import pytest

from quizdsp.courses.marks import passback
from quizdsp.courses.people import api_tokens
from quizdsp.courses.planning import categories, quizzes
from quizdsp.courses.planning.categories import Category
from tests.web.teaching.forms import Form, quiz_url


@pytest.fixture
def staff(room, client_for):
    categories.save(room.session, room.course, [Category("Homework", 40), Category("Exams", 60)])
    return client_for(room.instructor)


def weights_url(room):
    return f"/courses/{room.course.id}/gradebook/categories"


def test_a_stale_form_of_categories_is_refused_with_its_typing(room, staff):
    quiz = room.quiz(category="Exams")
    first, second = (Form(staff, weights_url(room), "Save categories") for _ in range(2))
    assert first.send(**{"name-0": "", "name-1": "Tests"}).status_code == 302
    refused = second.send(**{"weight-1": "61.5"})
    assert (refused.status_code, 'value="61.5"' in refused.text) == (409, True)
    room.session.expire_all()
    assert (categories.of_course(room.course), quiz.category) == ([Category("Tests", 60)], "Tests")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"weight-2": "5"}, "a name"),
        ({"name-2": "Labs"}, "Type a number"),
        ({"weight-0": "-1"}, "must be from 0"),
    ],
)
def test_a_faulty_category_is_named(room, staff, typed, cause):
    refused = Form(staff, weights_url(room), "Save categories").send(**typed)
    assert (refused.status_code, cause in refused.text) == (400, True)


def test_stale_settings_keep_what_a_quiz_now_counts_towards(room, staff):
    quiz = room.quiz("practice")
    stale = Form(staff, quiz_url(quiz, "settings"), "Save settings")
    Form(staff, weights_url(room), "Save quizzes").send(**{f"category-{quiz.id}": "in:Exams"})
    assert stale.send(title="Renamed").status_code == 302
    room.session.expire_all()
    assert (quiz.title, quiz.for_credit, quiz.category) == ("Renamed", True, "Exams")


def test_the_overview_lists_marks_until_they_are_out(room, staff, lms_course):
    quiz, url = (
        room.quiz(show_marks="manual", show_solutions="manual", category="Exams"),
        f"/courses/{room.course.id}/",
    )
    assert "Nothing is waiting" in staff.get(url).text
    passback.add_column(room.session, quiz, "http://127.0.0.1/columns/1")
    room.sit(quiz, 2, 2)
    assert "1 mark not released" in staff.get(url).text
    quizzes.set_released(room.session, quiz, marks=True, solutions=False)
    page = staff.get(url).text
    assert ("not released" in page, "1 mark not sent to the LMS" in page) == (False, True)


def test_a_term_through_the_api(room, client):
    def call(who, method, path="", **body):
        headers = {"Authorization": f"Bearer {api_tokens.issue(room.session, who, 'Test', days=None)}"}
        return client.open(
            f"/api/v1/courses/{room.course.id}{path}", method=method, json=body or None, headers=headers
        )

    quiz, teacher = room.quiz("practice", ["z/partial-fractions"]), room.instructor
    weighted = [{"name": "Labs", "weight": 1.0, "drop_lowest": 0}]
    assert call(teacher, "PATCH", categories=weighted).json["categories"] == weighted
    assert call(teacher, "PATCH", f"/quizzes/{quiz.id}", for_credit=True, category="Labs").json["for_credit"]
    call(teacher, "PUT", f"/quizzes/{quiz.id}/grades/{room.student.id}", points=0.25, comment="By hand")
    assert call(room.student, "GET", "/grade").json["score"] == 0.25
    assert call(teacher, "GET", "/grades").json["items"][0]["total"] == 0.25
    assert call(teacher, "PATCH", archived=True).json["archived_at"]
    assert "archived" in call(teacher, "PATCH", title="Other").text
    assert "Give a date" in call(teacher, "POST", "/copies", title="Next", first_day="soon").text
    copy = call(teacher, "POST", "/copies", title="Next").json
    assert (copy["categories"], copy["archived_at"]) == (weighted, None)
    assert call(teacher, "DELETE", f"?title={room.course.title}").status_code == 204
    assert call(teacher, "GET").status_code == 404
