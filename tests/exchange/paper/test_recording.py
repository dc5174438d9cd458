import pytest

from quizdsp.courses.marks import reviews
from quizdsp.courses.results import regrading
from quizdsp.courses.results.overrides import override_question
from quizdsp.exchange import pools
from quizdsp.exchange.errors import RowsError
from quizdsp.exchange.paper import recording
from quizdsp.exchange.paper.answer_sheets import Script
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.store.models.attempts import Attempt


@pytest.mark.parametrize(("retyped", "mark"), [("(smudged", 0.75), ("1", 0.5)])
def test_an_override_outlives_a_corrected_sheet_unless_its_own_answer_changed(room, retyped, mark):
    session, quiz = room.session, room.quiz()
    exam = Exam("Midterm", draw_versions(pools.of_quiz(session, quiz), 1, 0))

    def enter(*texts):
        script = Script(2, "", 1, tuple({"x": text} for text in texts))
        recording.record(session, None, room.student, quiz, exam, script)

    enter("(smudged", "")
    override_question(session, room.instructor, room.questions(session.query(Attempt).one())[0], 0.5, "Half")
    for _ in range(2):
        enter(retyped, exam.versions[0][1].variant.parts[0].reference)
        assert (room.mark(quiz), reviews.count_waiting(session, room.course)) == (mark, 0)


def test_scripts_entered_after_a_regrade_come_with_a_caution(room, sqlite_only):
    quiz = room.quiz()
    for dry_run in (True, False):
        regrading.start(room.session, room.instructor, quiz, regrading.Plan(0.05), dry_run=dry_run)
        assert bool(recording.cautions(room.session, quiz)) != dry_run


def test_related_questions_on_one_paper_draw_different_numbers(room, sqlite_only):
    (version,) = draw_versions(pools.of_quiz(room.session, room.quiz()), 1, 0)
    assert version[0].variant.values != version[1].variant.values


def test_a_cell_may_be_as_long_as_its_kind_of_answer(room, sqlite_only):
    session, quiz = room.session, room.quiz(templates=["iir/design-hum-notch", "t/a"])
    exam = Exam("Midterm", draw_versions(pools.of_quiz(session, quiz), 1, 0))
    design = next(part for part in exam.versions[0][0].variant.parts if part.kind == "filter")
    pasted = f"# {'x' * 3000}\n{design.reference}"

    def script(filter_cell, number_cell):
        return Script(2, room.student.login, 1, ({design.name: filter_cell}, {"x": number_cell}))

    assert recording.students_of(session, quiz, [script(pasted, "")], exam) == [room.student]
    recording.record(session, None, room.student, quiz, exam, script(pasted, ""))
    assert room.questions(session.query(Attempt).one())[0].tries[-1].parts[design.name]["score"] == 1
    for too_long, limit in [(script("1" * 16_001, ""), "16,000"), (script("", "1" * 2_001), "2,000")]:
        with pytest.raises(RowsError, match=f"Row 2: .* {limit} characters"):
            recording.students_of(session, quiz, [too_long], exam)
