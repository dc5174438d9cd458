import json
import re
from datetime import timedelta

import pytest

from quizdsp.courses.planning import quizzes


@pytest.fixture
def student(api, room):
    return api(room.student)


def address(quiz):
    return f"/courses/{quiz.course_id}/quizzes/{quiz.id}"


def drawn(question):
    return int("".join(re.findall(r"\d", question["variant"]["prompt"])))


def save(caller, question, status=200, version=0, **texts):
    boxes = {part: {"text": str(text), "version": version} for part, text in texts.items()}
    return caller("PATCH", f"/questions/{question['id']}/answers", {"answers": boxes}, status)


def test_an_exam_gives_nothing_away_before_each_release(student, room, session, sqlite_only):
    quiz = room.quiz(access_code="tulip", show_marks="manual", show_solutions="manual", templates=["t/a"] * 3)
    assert student.post(f"{address(quiz)}/attempts", {"access_code": "rose"}, 422)["field"] == "access_code"
    attempt = student.post(f"{address(quiz)}/attempts", {"access_code": "tulip"})
    assert student.post(f"{address(quiz)}/attempts") == attempt
    right, halved, blank = attempt["questions"]
    save(student, right, x=2 * drawn(right))
    save(student, halved, x=drawn(halved) / 2)

    def all_that_can_be_read():
        paths = [address(quiz), f"/courses/{quiz.course_id}/quizzes", f"/attempts/{attempt['id']}"]
        paths += [f"/questions/{question['id']}" for question in attempt["questions"]]
        return json.dumps([student.get(path) for path in paths])

    keys = [str(2 * drawn(blank)), "Add it to itself", "That is half", "<svg", "Think of a pair", "t/a"]
    marks = ['"verdict"', '"score": 1', '"score": 0']
    for action in ("check", "solution", "hints/x"):
        student.post(f"/questions/{right['id']}/{action}", status=409)
    assert not [secret for secret in [*keys, *marks, "tulip"] if secret in all_that_can_be_read()]
    receipt = student.post(f"/attempts/{attempt['id']}/submit")
    assert (receipt["is_open"], receipt["score"]) == (False, None)
    assert student.post(f"/attempts/{attempt['id']}/submit") == receipt
    assert not [secret for secret in keys + marks if secret in all_that_can_be_read()]

    quizzes.set_released(session, quiz, marks=True, solutions=False)
    assert [secret for secret in keys + marks if secret in all_that_can_be_read()] == marks
    assert student.get(address(quiz))["standing"]["score"] == pytest.approx(1 / 3)
    quizzes.set_released(session, quiz, marks=True, solutions=True)
    assert [secret for secret in keys if secret in all_that_can_be_read()] == keys


def test_earlier_work_is_closed_during_an_exam(student, room, sqlite_only):
    earlier = student.post("/practice", {"templates": ["t/a"]}, 201)
    student.post(f"{address(room.quiz())}/attempts")
    student.get(f"/attempts/{earlier['id']}", 403)
    student.post(f"/questions/{earlier['questions'][0]['id']}/solution", status=403)


def test_a_stale_save_changes_nothing_and_a_repeat_is_safe(student, room):
    (question,) = student.post(f"{address(room.quiz(templates=['t/two']))}/attempts")["questions"]
    first = save(student, question, y="1/(")
    assert first == save(student, question, y="1/(")
    assert (first["answers"]["y"]["version"], first["answers"]["y"]["read_as"]) == (1, None)
    assert first["answers"]["y"]["unreadable"]
    stale = save(student, question, 409, x="5", y="6")
    assert (stale["code"], stale["field"]) == ("stale", "answers.y")
    save(student, question, 422, x="5", z="6")
    assert save(student, question, 400, x="5" * 2001)["field"] == "answers.x.text"
    boxes = student.get(f"/questions/{question['id']}")["answers"]
    assert {part: box["text"] for part, box in boxes.items()} == {"x": "", "y": "1/("}
    assert save(student, question, version=1, y="６")["answers"]["y"]["read_as"] == "6"


def test_the_server_s_clock_ends_an_attempt_and_grades_what_was_saved(student, room, clock):
    attempt = student.post(f"{address(room.quiz(show_marks='after_submit'))}/attempts")
    early, late = attempt["questions"]
    assert attempt["seconds_left"] == 3600
    save(student, early, x=2 * drawn(early))
    clock.advance(minutes=61)
    assert save(student, late, 409, x=2 * drawn(late))["code"] == "closed"
    ended = student.get(f"/attempts/{attempt['id']}")
    assert (ended["timed_out"], ended["score"], ended["is_open"]) == (True, 0.5, False)


def test_homework_has_tries_hints_and_reviews(student, room, clock, sqlite_only):
    quiz = room.quiz("homework", ["t/a"], closes_at=clock.now + timedelta(days=1))
    (question,) = student.post(f"{address(quiz)}/attempts")["questions"]
    path = f"/questions/{question['id']}"
    assert student.post(f"{path}/hints/x")["variant"]["parts"][0]["hint"] == "Think of a pair."
    student.post(f"{path}/reviews", {"message": "Too soon."}, 409)
    outcomes = []
    for version, text in enumerate(["1/(", drawn(question) / 2, 2 * drawn(question)]):
        save(student, question, version=version, x=text)
        checked = student.post(f"{path}/check")
        now = checked["question"]
        outcomes.append((checked["counted"], list(checked["unreadable"]), now["tries_left"], now["score"]))
        assert (now["variant"]["solution"], now["variant"]["parts"][0]["reference"]) == (None, None)
    assert outcomes == [(False, ["x"], 3, None), (True, [], 2, 0), (True, [], 1, 1)]
    assert room.mark(quiz) == 1
    assert student.post(f"{path}/reviews", {"message": "Why?"}, 201)["reviews"][0]["message"] == "Why?"
    assert "no attempts left" in student.post(f"{address(quiz)}/attempts", status=409)["error"]


def test_practice_and_a_mock_exam(student, sqlite_only):
    (question,) = student.post("/practice", {"templates": ["t/a"]}, 201)["questions"]
    shown = student.post(f"/questions/{question['id']}/solution")
    assert shown["variant"]["parts"][0]["reference"] == str(2 * drawn(question))
    mock = student.post("/practice", {"templates": ["t/a", "t/b"], "minutes": 5}, 201)
    student.post(f"/questions/{mock['questions'][0]['id']}/check", status=409)
    kinds = [
        [each["kind"] for each in student.get(f"/practice?per_page=1&page={n}")["items"]] for n in (1, 2, 3)
    ]
    assert kinds == [["mock"], ["practice"], []]


def test_staff_get_a_preview_that_marks_nobody(api, room, sqlite_only):
    staff, quiz = api(room.instructor), room.quiz()
    attempt = staff.post(f"{address(quiz)}/attempts")
    assert staff.post(f"/attempts/{attempt['id']}/submit")["kind"] == "preview"
    assert room.mark(quiz, room.instructor) is None
