import pytest

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.results import gradebook, overrides, regrading


def adjust(room, quiz, excused=False, bonus=0):
    changes = {"excused": excused, "bonus": bonus, "comment": "Why."}
    overrides.adjust_mark(room.session, room.instructor, quiz, room.student.id, **changes)


def test_an_excused_student_has_no_mark_until_that_is_undone(room, session):
    quiz = room.quiz()
    adjust(room, quiz, excused=True)
    room.sit(quiz, 2, 3)
    assert room.mark(quiz) is None
    adjust(room, quiz)
    assert room.mark(quiz) == 0.5
    trail = [change.comment for change in gradebook.audit_trail(session, room.course).items]
    assert trail == ["No longer excused. Why.", "Excused. Why."]


def test_a_zero_for_all_who_were_absent_leaves_an_excuse_standing(room, session):
    quiz = room.quiz()
    adjust(room, quiz, excused=True)
    overrides.override_mark(session, room.instructor, quiz, room.student.id, 0, "Absent.")
    assert room.mark(quiz) is None


def test_a_bonus_stays_so_many_points_through_a_regrade(room, session):
    quiz = room.quiz()
    adjust(room, quiz, bonus=0.5)
    assert room.mark(quiz) is None
    room.sit(quiz, 2, 3)
    assert room.mark(quiz) == (1 + 0.5) / 2
    regrading.start(session, room.instructor, quiz, regrading.Plan(None, dropped=["t/b"]), dry_run=False)
    room.run_jobs()
    assert room.mark(quiz) == (1 + 0.5) / 1


@pytest.mark.parametrize("bonus", [-1, 2.5, float("nan")])
def test_a_bonus_is_at_most_the_quiz_s_points(room, bonus):
    with pytest.raises(RefusedError, match="from 0 to 2"):
        adjust(room, room.quiz(), bonus=bonus)
