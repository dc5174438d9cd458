"""An attempt begun under 0.1.0, whose boxes were stored without the question's wording."""

import pytest

from quizdsp.courses import stored_variants
from quizdsp.courses.sitting import answering, attempts, submission, viewing
from quizdsp.store.database import writing


@pytest.mark.parametrize(("label", "readable"), [("|H|^2", True), ("|H|^3", False)])
def test_a_box_is_read_as_the_grader_reads_it(build, session, label, readable):
    course = build.course()
    quiz, student = build.quiz(course, ["analog/chebyshev-magnitude"], kind="exam"), build.member(course)
    attempt = attempts.start_quiz(session, student, quiz)
    (question,) = submission.load_questions(session, attempt)
    with writing(session):
        for answer in question.answers:
            answer.format = {name: value for name, value in answer.format.items() if name != "wording"}
    variant = stored_variants.current(question)
    part = next(part for part in variant.parts if "|H|^2" in part.ask)
    text = f"{label} = {part.reference}"

    saves = [
        answering.save_answer(session, student.id, question.id, part.name, text, version=0) for _ in "12"
    ]
    saves.append(answering.save_answers(session, question, {part.name: text})[part.name])
    assert [saved.format.trouble_with(text) is None for saved in saves] == [readable] * 3
    (shown,) = viewing.view_attempt(session, attempt).questions
    assert (shown.answers[part.name].unreadable is None) == readable
    assert submission.grade_texts(variant, {part.name: text}, None).parts[part.name].score == readable
