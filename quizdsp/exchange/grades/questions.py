"""A quiz's marks question by question, for analysis in a spreadsheet."""

from collections.abc import Iterable, Iterator

from quizdsp.courses.results.gradebook import QuestionMark
from quizdsp.exchange.grades.layouts import WAITING
from quizdsp.exchange.tables.writing import Value


def question_rows(marks: Iterable[QuestionMark]) -> Iterator[list[Value]]:
    """A header, then a row for each question of each graded attempt."""
    yield [
        *("Name", "Login", "Student number", "Attempt", "Question", "Template"),
        *("Points", "Out of", "Overridden", "Dropped", "Tries", "Seconds"),
    ]
    for mark in marks:
        yield [
            *(mark.name, mark.login, mark.student_number),
            *(mark.attempt_number, mark.question_number, mark.template_id),
            *(WAITING if mark.waiting else mark.score * mark.points, mark.points),
            *("yes" if flag else "no" for flag in (mark.overridden, mark.dropped)),
            *(mark.tries_used, mark.seconds),
        ]
