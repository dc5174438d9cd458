"""The course grade, against figures worked by hand and against a sum written another way."""

import csv
import io
import random
from datetime import timedelta
from fractions import Fraction
from itertools import combinations

import pytest
from sqlalchemy import insert

from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning import categories, own_dates, quizzes
from quizdsp.courses.planning.categories import Category
from quizdsp.courses.results import course_grade, gradebook, overrides
from quizdsp.store.database import writing
from quizdsp.store.models.marks import Mark


def staff_grade(room, **options):
    book = gradebook.table(room.session, room.course)
    return book.grade(book.rows[0], **options)


def own_grade(room):
    return course_grade.of_student(room.session, room.student, room.course)


def states(grade):
    return [entry.state for subtotal in grade.subtotals for entry in subtotal.entries]


def test_a_worked_example(room, clock):
    categories.save(room.session, room.course, [Category("Homework", 40, 1), Category("Exams", 60)])
    due = {"closes_at": clock.now + timedelta(days=1)}
    first, second, _missed, excused = (room.quiz("homework", category="Homework", **due) for _ in range(4))
    exam = room.quiz("exam", ["t/a"] * 4, category="Exams", **due)
    room.sit(first, 2, 2)
    room.sit(second, 2, 3)
    room.sit(exam, 2, 2, 2, 3)
    room.sit(room.quiz("practice", category="Homework"), 3, 3)
    overrides.adjust_mark(
        room.session, room.instructor, excused, room.student.id, excused=True, bonus=0, comment="Ill"
    )
    overrides.adjust_mark(
        room.session, room.instructor, exam, room.student.id, excused=False, bonus=2, comment="Found a slip"
    )

    # Before the close the exam's mark is not out, and the lower of two homeworks is dropped.
    assert states(own_grade(room)) == ["marked", "dropped", "pending", "excused", "pending"]
    assert own_grade(room).score == 1
    assert staff_grade(room).score == pytest.approx(0.4 * 1 + 0.6 * 5 / 4)
    assert staff_grade(room, final=True).score == pytest.approx(0.4 * 3 / 4 + 0.6 * 5 / 4)
    clock.advance(days=2)
    assert states(own_grade(room)) == ["marked", "marked", "dropped", "excused", "marked"]
    assert own_grade(room).score == staff_grade(room).score == pytest.approx(1.05)


def test_nothing_of_a_mark_that_is_not_released_reaches_its_student(room, clock):
    categories.save(room.session, room.course, [Category("All", 1, 1)])
    hidden = {"show_marks": "manual", "show_solutions": "manual", "closes_at": clock.now + timedelta(days=1)}
    room.sit(room.quiz("homework", category="All"), 2, 3)
    exam = room.quiz(category="All", **hidden)
    room.sit(exam, 3, 3)
    clock.advance(days=2)
    before = own_grade(room)
    overrides.override_mark(room.session, room.instructor, exam, room.student.id, 2, "Right after all")
    assert own_grade(room) == before
    assert before.score == 0.5
    quizzes.set_released(room.session, exam, marks=True, solutions=False)
    assert own_grade(room).score == 1


def test_a_missed_quiz_stops_counting_while_a_make_up_is_to_come(room, clock):
    exam = room.quiz(closes_at=clock.now + timedelta(days=1))
    clock.advance(days=2)
    assert states(own_grade(room)) == states(staff_grade(room)) == ["missed"]
    make_up = own_dates.Times(closes_at=clock.now + timedelta(days=1))
    own_dates.give(room.session, room.instructor, exam, room.student.id, make_up)
    assert states(own_grade(room)) == states(staff_grade(room)) == ["pending"]
    clock.advance(days=2)
    assert states(own_grade(room)) == states(staff_grade(room)) == ["missed"]


def test_quizzes_follow_a_renamed_category_and_leave_a_removed_one(room):
    session, course = room.session, room.course
    categories.save(session, course, [Category("A", 1), Category("B", 1), Category("C", 1)])
    held = [room.quiz(category=name) for name in "ABC"]
    categories.save(session, course, [Category("B", 1), Category("A", 1)], {"A": "B", "B": "A"})
    assert [quiz.category for quiz in held] == ["B", "A", ""]
    assert categories.unplaced(course, held) == held[2:]
    for faulty, cause in [
        ([Category("A", 1), Category(" a", 2)], "same name"),
        ([Category("A", 0)], "above 0"),
        ([Category("A", float("nan"))], "A weight"),
    ]:
        with pytest.raises(RefusedError, match=cause):
            categories.save(session, course, faulty)
    with pytest.raises(RefusedError, match="no category"):
        room.quiz(category="C")


def expected_total(weighted, held, cells):
    """In exact fractions. It tries every set of quizzes to keep, rather than sort them."""
    earned = weights = 0
    for name, weight, drop in weighted:
        marks = [
            (cell or 0, Fraction(quiz.points))
            for quiz, cell in zip(held, cells, strict=True)
            if quiz.for_credit and quiz.category == name and cell != "excused"
        ]
        if marks:
            choices = list(combinations(marks, max(1, len(marks) - drop)))
            highest = max(sum(score for score, _ in kept) for kept in choices)
            earned += weight * max(
                sum(score * points for score, points in kept) / sum(points for _, points in kept)
                for kept in choices
                if sum(score for score, _ in kept) == highest
            )
            weights += weight
    return 100 * earned / weights


@pytest.mark.parametrize(
    "weighted", [[("Homework", 25, 2), ("Labs", 15, 5), ("Exams", 45, 0), ("Unused", 9, 0)], []]
)
def test_the_exported_total_agrees_with_an_independent_sum(room, client_for, weighted):
    dice, session = random.Random(15), room.session
    categories.save(session, room.course, [Category(*one) for one in weighted])
    names = ["Homework"] * 6 + ["Labs"] * 3 + ["Exams"] * 3 if weighted else [""] * 8
    held = [
        room.quiz("homework", ["t/a"] * dice.randint(1, 4), category=name, for_credit=place != 1)
        for place, name in enumerate(names)
    ]
    possible = [None, "excused", *(Fraction(eighths, 8) for eighths in range(11))]
    marks = {room.build.member(room.course): [dice.choice(possible) for _ in held] for _ in range(60)}
    rows = [
        {"quiz_id": quiz.id, "user_id": student.id, "excused": cell == "excused"}
        | {"score": None if cell == "excused" else float(cell)}
        for student, cells in marks.items()
        for quiz, cell in zip(held, cells, strict=True)
        if cell is not None
    ]
    with writing(session):
        session.execute(insert(Mark), rows)
        session.add(Mark(quiz_id=held[0].id, user_id=room.student.id, score=0.5, waiting=True))
        session.add(Mark(quiz_id=held[2].id, user_id=room.student.id, score=0.25))

    sent = {"layout": "plain", "quiz": [held[0].id]}
    file = client_for(room.instructor).post(f"/courses/{room.course.id}/gradebook/export", data=sent)
    exported = {row["Login"]: row for row in csv.DictReader(io.StringIO(file.data.decode("utf-8-sig")))}
    for student, cells in marks.items():
        expected = expected_total(weighted or [("", 1, 0)], held, cells)
        assert float(exported[student.login]["Total (%)"]) == pytest.approx(float(expected), abs=6e-5)
        assert ("excused" in exported[student.login].values()) == (cells[0] == "excused")
    waiting = exported[room.student.login]
    assert (waiting["Total (%)"], waiting["Grade so far (%)"]) == ("waiting", "25")
