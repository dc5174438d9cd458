"""All that is worth keeping of a course, as one zip that any spreadsheet and file browser can read."""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session, aliased

from quizdsp.courses.banks import searching
from quizdsp.courses.marks import scoring
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import gradebook
from quizdsp.exchange.banks import transfer
from quizdsp.exchange.files import file_stem
from quizdsp.exchange.grades import layouts, questions, totals
from quizdsp.exchange.tables.writing import stream_csv
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Answer, Attempt, Question, StoredVariant
from quizdsp.store.models.courses import Course
from quizdsp.store.models.marks import MarkChange
from quizdsp.store.models.pictures import AnswerPicture
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.models.scans import ScanPage, ScanScript

_STUDENTS_PER_BATCH = 100

_File = tuple[str, Iterable[bytes]]


class _Outlet(io.RawIOBase):
    """Where the zip is written, to be taken away a piece at a time."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, data: Any) -> int:
        self._pieces.append(bytes(data))
        return len(self._pieces[-1])

    def take(self) -> list[bytes]:
        pieces, self._pieces = self._pieces, []
        return pieces


def stream(session: Session, course_id: int) -> Iterator[bytes]:
    """Made as it is sent, so that memory stays flat."""
    outlet = _Outlet()
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path, chunks in _files(session, session.get_one(Course, course_id)):
            with archive.open(path, "w") as file:
                for chunk in chunks:
                    file.write(chunk)
                    yield from outlet.take()
    yield from outlet.take()


def _files(session: Session, course: Course) -> Iterator[_File]:
    book = gradebook.table(session, course)
    yield "grades.csv", stream_csv(totals.spreadsheet(book, layouts.columns_for(book.quizzes)))
    if searching.search(session, course.id, origin="own"):
        yield "bank.zip", [transfer.export(session, course.id)]
    for number, quiz in enumerate(quizzes.of_course(session, course), start=1):
        folder = f"{number:02}-{file_stem(quiz.title)}"
        yield f"{folder}/quiz.json", [_described(quiz)]
        yield (
            f"{folder}/questions.csv",
            stream_csv(questions.question_rows(gradebook.question_marks(session, quiz))),
        )
        yield f"{folder}/answers.csv", stream_csv(_answers(session, quiz))
        yield f"{folder}/mark-changes.csv", stream_csv(_mark_changes(session, quiz))
        yield from _photos(session, quiz, folder)
        yield from _scans(session, quiz, folder)


def _described(quiz: Quiz) -> bytes:
    items = [
        {"title": item.title, "templates": item.template_ids, "count": item.count, "points": item.points}
        for item in quiz.items
    ]
    described = {**vars(quizzes.settings_of(quiz)), "items": items}
    return json.dumps(described, indent=2, ensure_ascii=False, default=str).encode()


def _answers(session: Session, quiz: Quiz) -> layouts.Rows:
    """Of former students too."""
    yield ["Account", "Name", "Login", "Attempt", "Question", "Template", "Part", "Answer", "Drawn values"]
    query = (
        select(User.id, User.name, User.login, Attempt.number, Question.number, Question.template_id)
        .add_columns(Answer.part, Answer.text, StoredVariant.drawn_values)
        .select_from(Attempt)
        .join(User)
        .join(Question)
        .join(Answer)
        .join(StoredVariant, StoredVariant.question_id == Question.id)
        .where(Attempt.quiz_id == quiz.id, Attempt.kind.in_(COUNTED_KINDS))
        .order_by(User.id, Attempt.number, Question.number, Answer.part)
    )
    students = scoring.students_with_attempts(session, quiz)
    for start in range(0, len(students), _STUDENTS_PER_BATCH):
        batch = query.where(Attempt.user_id.in_(students[start : start + _STUDENTS_PER_BATCH]))
        for *cells, values in session.execute(batch).all():
            yield [*cells, json.dumps(values, ensure_ascii=False)]


def _mark_changes(session: Session, quiz: Quiz) -> layouts.Rows:
    yield ["Time (UTC)", "Account", "Name", "Question", "By", "Cause", "Old score", "New score", "Comment"]
    actor = aliased(User)
    query = (
        select(MarkChange.created_at, User.id, User.name, MarkChange.question_number, actor.name)
        .add_columns(MarkChange.cause, MarkChange.old_score, MarkChange.new_score, MarkChange.comment)
        .join(User, MarkChange.user)
        .outerjoin(actor, MarkChange.actor)
        .where(MarkChange.quiz_id == quiz.id)
    )
    for time, *cells in session.execute(query.order_by(MarkChange.id)).all():
        yield [f"{time:%Y-%m-%d %H:%M:%S}", *cells]


def _photos(session: Session, quiz: Quiz, folder: str) -> Iterator[_File]:
    query = select(
        AnswerPicture.id, AnswerPicture.media_type, Attempt.user_id, Attempt.number, Question.number
    )
    query = query.select_from(AnswerPicture).join(Question).join(Attempt)
    theirs = query.where(Attempt.quiz_id == quiz.id, Attempt.kind.in_(COUNTED_KINDS))
    for photo_id, media_type, account, attempt, question in session.execute(theirs).all():
        name = f"account-{account}-attempt-{attempt}-question-{question}-{photo_id}"
        yield _picture(session, AnswerPicture, photo_id, f"{folder}/photos/{name}", media_type)


def _scans(session: Session, quiz: Quiz, folder: str) -> Iterator[_File]:
    """Every page, whether or not it is known whose it is."""
    query = select(ScanPage.id, ScanPage.media_type, ScanPage.status, ScanPage.number, ScanScript.user_id)
    query = query.outerjoin_from(ScanPage, ScanScript).where(ScanPage.quiz_id == quiz.id)
    for page_id, media_type, status, number, account in session.execute(query).all():
        whose = f"account-{account}" if account and status == "placed" else "unknown"
        name = f"{whose}-page-{number or 'loose'}-{page_id}"
        yield _picture(session, ScanPage, page_id, f"{folder}/scans/{name}", media_type)


def _picture(
    session: Session, model: type[AnswerPicture | ScanPage], row_id: int, stem: str, media_type: str
) -> _File:
    data = session.scalars(select(model.data).filter_by(id=row_id)).all()
    return f"{stem}.{media_type.partition('/')[2]}", data
