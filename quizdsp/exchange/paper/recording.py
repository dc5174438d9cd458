"""Entering graded scripts in a course's gradebook."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy.orm import Session

from quizdsp.courses import attempts, membership
from quizdsp.courses.answering import require_length
from quizdsp.courses.errors import RefusedError
from quizdsp.exchange.errors import RowsError
from quizdsp.exchange.paper.sheets import Script
from quizdsp.exchange.paper.versions import Exam
from quizdsp.exchange.rosters.importing import Directory
from quizdsp.store.models.accounts import User
from quizdsp.store.models.quizzes import Quiz


def students_of(session: Session, quiz: Quiz, scripts: Sequence[Script]) -> list[User]:
    """Whose each script is. Raises before anything is entered if a single one could not be."""
    directory = Directory(membership.members(session, quiz.course, "student"))
    students, problems = [], []
    first_rows: dict[int, int] = {}
    for script in scripts:
        try:
            students.append(_student(directory, script))
        except RefusedError as error:
            problems.append(f"Row {script.row}: {error}")
            continue
        if (first := first_rows.setdefault(students[-1].id, script.row)) != script.row:
            problems.append(f"Row {script.row}: {script.student} is the same student as in row {first}.")
    if problems:
        raise RowsError(problems)
    return students


def record(
    session: Session, actor: User | None, student: User, quiz: Quiz, exam: Exam, script: Script
) -> None:
    """It replaces the student's earlier script, so a corrected sheet can simply be graded again."""
    items = {item.id for item in quiz.items}
    version = [
        drawn if drawn.item_id in items else replace(drawn, item_id=None)
        for drawn in exam.versions[script.version - 1]
    ]
    attempts.record_paper(session, actor, student, quiz, list(zip(version, script.answers, strict=True)))


def _student(directory: Directory, script: Script) -> User:
    for cells in script.answers:
        for cell in cells.values():
            require_length(cell)
    found = directory.find("login", script.student) | directory.find("student_number", script.student)
    found = found or directory.find("name", script.student)
    if not found:
        raise RefusedError(f"no student in this course has the number, login or name “{script.student}”.")
    if len(found) > 1:
        raise RefusedError(f"“{script.student}” could be {len(found)} students. Give the login instead.")
    return next(iter(found)).user
