"""What staff see of a drawn answer."""

from quizdsp.courses import stored_variants
from quizdsp.courses.sitting import submission

SKETCH = "signals/sketch-time-scaling"


def test_staff_see_a_sketch_over_its_key_and_its_mistake_in_insight(room, client_for):
    quiz = room.build.quiz(room.course, [SKETCH], "exam", show_solutions="manual", show_marks="manual")
    attempt = room.start(quiz)
    (question,) = room.questions(attempt)
    mistake = stored_variants.current(question).parts[0].mistakes[0]
    room.type(question, y=mistake.answer)
    submission.submit(room.session, attempt)
    staff, manage = client_for(room.instructor), f"/courses/{room.course.id}/manage"

    marked = staff.get(
        f"/courses/{room.course.id}/insight/examples/{question.id}", follow_redirects=True
    ).text
    assert "Right answer: straight lines" in marked
    assert "Answer given: straight lines" in marked
    assert mistake.name in staff.get(f"{manage}/quizzes/{quiz.id}/insight/question?template={SKETCH}").text
    assert "Right answer" not in client_for(room.student).get(f"/attempts/{attempt.id}").text
