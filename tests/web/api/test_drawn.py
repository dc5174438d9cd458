import json

from quizdsp.courses import stored_variants
from tests.web.questions import latest_questions


def test_a_program_gets_the_grid_but_no_key_and_answers_with_text(api, build, session):
    course = build.course()
    quiz = build.quiz(course, ["signals/sketch-echoes"], "exam", show_marks="after_submit")
    student = api(build.member(course))
    attempt = student.post(f"/courses/{course.id}/quizzes/{quiz.id}/attempts")
    (question,) = attempt["questions"]
    (part,) = question["variant"]["parts"]
    key = stored_variants.current(latest_questions(session)[0]).parts[0].reference
    assert (part["kind"], part["input"]) == ("curve", "plot")
    assert part["grid"]["x"] == {"low": -6, "high": 8, "step": 1}
    assert key not in json.dumps(attempt)
    student("PATCH", f"/questions/{question['id']}/answers", {"answers": {"y": {"text": key, "version": 0}}})
    assert student.post(f"/attempts/{attempt['id']}/submit")["score"] == 1
