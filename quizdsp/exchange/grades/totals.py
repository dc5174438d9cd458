"""The spreadsheet of a course's marks, with each student's course grade after them."""

from collections.abc import Sequence

from quizdsp.courses.results.gradebook import Gradebook, Row
from quizdsp.exchange.grades.layouts import LAYOUTS, WAITING, Column, Rows
from quizdsp.exchange.tables.writing import Value


def grade_file(layout: str, book: Gradebook, columns: Sequence[Column]) -> Rows:
    """An LMS makes its own total, and would take ours for another assignment."""
    return spreadsheet(book, columns) if layout == "plain" else LAYOUTS[layout].rows(columns, book.rows)


def spreadsheet(book: Gradebook, columns: Sequence[Column]) -> Rows:
    """The totals are of the whole course, whichever quizzes have a column."""
    marks = LAYOUTS["plain"].write(columns, book.rows)
    parts = [f"{one.name} (%)" for one in book.categories] or ["Total points", "Points possible"]
    yield [*next(marks), *parts, "Grade so far (%)", "Total (%)"]
    for cells, student in zip(marks, book.rows, strict=True):
        yield [*cells, *_totals(book, student)]


def _totals(book: Gradebook, student: Row) -> list[Value]:
    final = book.grade(student, final=True)
    parts: list[Value] = []
    for subtotal in final.subtotals:
        figures = [_percent(subtotal.score)] if book.categories else [subtotal.earned, subtotal.possible]
        parts += [WAITING] * len(figures) if subtotal.waits else figures
    return [*parts, _percent(book.grade(student).score), WAITING if final.waits else _percent(final.score)]


def _percent(score: float | None) -> float | None:
    return None if score is None else 100 * score
