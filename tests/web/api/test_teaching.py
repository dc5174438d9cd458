"""Building quizzes, and the gradebook."""

import pytest

NEW = {
    "title": "Midterm",
    "kind": "exam",
    "items": [{"templates": ["t/a", "t/b"], "count": 2, "points": 1.5}],
}


@pytest.fixture
def staff(api, room):
    return api(room.instructor)


@pytest.fixture
def course(room):
    return f"/courses/{room.course.id}"


def test_a_quiz_is_built_published_and_deleted(api, staff, room, course):
    student = api(room.student)
    assert [each["role"] for each in student.get("/courses")["items"]] == ["student"]
    quiz = staff.post(f"{course}/quizzes", NEW | {"closes_at": "2100-03-01T09:00:00+01:00"}, 201)
    assert (quiz["points"], quiz["time_limit_minutes"]) == (3, 60)
    assert quiz["closes_at"] == "2100-03-01T08:00:00+00:00"
    path = f"{course}/quizzes/{quiz['id']}"
    student.get(path, 404)
    assert student.get(f"{course}/quizzes")["items"] == []

    item = staff.post(f"{path}/items", {"templates": ["t/c"]}, 201)
    assert staff("PATCH", f"{path}/items/{item['id']}", {"points": 4}) == item | {"points": 4}
    changed = staff("PATCH", path, {"published": True, "time_limit_minutes": None, "access_code": "tulip"})
    assert (changed["setup"]["access_code"], changed["closes_at"]) == ("tulip", quiz["closes_at"])
    seen = student.get(path)
    assert (seen["points"], seen["time_limit_minutes"]) == (7, None)
    assert (seen["needs_access_code"], seen["setup"]) == (True, None)

    staff("DELETE", f"{path}/items/{item['id']}", status=204)
    assert [each["templates"] for each in staff.get(f"{path}/items")["items"]] == [["t/a", "t/b"]]
    staff("DELETE", path, status=204)
    staff.get(path, 404)


def test_a_refused_quiz_or_change_leaves_nothing_behind(staff, course):
    for change, status, field in [
        ({"items": [{"templates": ["t/a"]}, {"templates": ["none"]}]}, 422, None),
        ({"items": [{"templates": ["t/a"], "count": 60}] * 2}, 422, "count"),
        ({"items": [], "published": True}, 409, None),
        ({"closes_at": "2100-03-01T09:00:00"}, 400, "closes_at"),
        ({"closes_at": "0001-01-01T00:00:00+01:00"}, 422, "closes_at"),
        ({"show_solutions": "immediately"}, 422, "show_solutions"),
    ]:
        assert staff.post(f"{course}/quizzes", NEW | change, status)["field"] == field
    assert staff.get(f"{course}/quizzes")["total"] == 0
    path = f"{course}/quizzes/{staff.post(f'{course}/quizzes', NEW | {'items': []}, 201)['id']}"
    staff("PATCH", path, {"title": "Final", "published": True}, 409)
    assert staff.get(path)["title"] == "Midterm"


def test_a_quiz_that_was_taken_keeps_its_questions(staff, room, course, sqlite_only):
    quiz = room.quiz()
    room.start(quiz)
    staff("DELETE", f"{course}/quizzes/{quiz.id}", status=409)
    staff("DELETE", f"{course}/quizzes/{quiz.id}/items/{quiz.items[0].id}", status=409)


def test_marks_are_read_overridden_audited_and_released(api, staff, room, build, course):
    quiz, absent = room.quiz(), build.member(room.course)
    attempt, path = room.sit(quiz, 2, 3), f"{course}/quizzes/{quiz.id}"
    rows = staff.get(f"{course}/grades")["items"]
    assert [(row["student"]["id"], row["points"]) for row in rows] == [(room.student.id, 1), (absent.id, 0)]
    assert [row["marks"][0]["score"] for row in rows] == [0.5, None]

    wrong = staff.get(f"{course}/attempts/{attempt.id}")["questions"][1]
    assert int(wrong["answers"]["x"]["text"]) * 2 == int(wrong["variant"]["parts"][0]["reference"]) * 3
    question = f"{course}/questions/{wrong['id']}/grade"
    assert staff("PUT", question, {"points": 2, "comment": "Too many."}, 422)["field"] == "points"
    assert staff("PUT", question, {"points": 0.5, "comment": "Method."})["score"] == 0.5
    assert staff("PUT", f"{path}/grades/{absent.id}", {"points": 2, "comment": "Ill."})["overridden"]
    results = staff.get(f"{path}/grades")["items"]
    assert [(each["points"], len(each["attempts"])) for each in results] == [(1.5, 1), (2, 0)]
    (change,) = staff.get(f"{course}/grades/changes?user_id={absent.id}")["items"]
    assert (change["actor_id"], change["new_score"], change["comment"]) == (room.instructor.id, 1, "Ill.")

    student = api(room.student)
    assert student.get(path)["standing"]["score"] is None
    assert "Method" not in str(student.get(f"/attempts/{attempt.id}"))
    staff("PUT", f"{path}/release", {"marks": True, "solutions": False})
    assert student.get(path)["standing"]["score"] == 0.75


def test_lists_make_a_constant_number_of_queries(api, staff, room, build, course, count_queries, sqlite_only):
    student, quiz = api(room.student), room.quiz("practice", ["t/a"])
    paths = [
        f"{course}/{rest}" for rest in ("grades", "grades/changes", "quizzes", f"quizzes/{quiz.id}/grades")
    ]
    asked = [(staff, path) for path in paths] + [(student, f"{course}/quizzes"), (student, "/practice")]

    def grow_and_count():
        room.sit(quiz, 2, student=build.member(room.course))
        room.sit(room.quiz("practice", ["t/a"]), 2)
        student.post("/practice", {"templates": ["t/a"]}, 201)
        staff.get("/me")
        with count_queries() as statements:
            for caller, path in asked:
                assert caller.get(path)["items"]
        return len(statements)

    assert grow_and_count() == grow_and_count()
