"""A course's printed exams."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.paper.layouts import Layout
from quizdsp.exchange.paper.versions import Exam, layout_in
from quizdsp.store.database import insert_for, writing
from quizdsp.store.models.exchange import Paper
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.models.scans import Printing


def new_paper(quiz: Quiz, exam: Exam) -> Paper:
    packed = zlib.compress(exam.to_bytes())
    return Paper(
        course_id=quiz.course_id, quiz_id=quiz.id, code=exam.code, versions=len(exam.versions), packed=packed
    )


def exam_of(paper: Paper) -> Exam:
    """As it was printed, and under the follow-through rule that its quiz has now."""
    return replace(Exam.from_bytes(zlib.decompress(paper.packed)), follow_through=paper.quiz.follow_through)


def of_quiz(session: Session, quiz: Quiz) -> Sequence[Paper]:
    return session.scalars(select(Paper).filter_by(quiz_id=quiz.id).order_by(Paper.id.desc())).all()


def keep_layout(session: Session, paper: Paper, layout: Layout) -> None:
    """From then on, scans of pages that were printed with it can be read."""
    packed = zlib.compress(json.dumps(layout.to_json()).encode())
    printing = insert_for(session, Printing).values(paper_id=paper.id, key=layout.key, packed=packed)
    with writing(session):
        session.execute(printing.on_conflict_do_nothing())


def adopt(session: Session, quiz: Quiz, versions_file: bytes) -> None:
    """Make an exam that was printed on the command line one of the quiz's, so that its scans can be read."""
    exam, layout = Exam.from_bytes(versions_file), layout_in(versions_file)
    if layout is None:
        raise ExportError("These papers have no corner codes. Grade them with `quizdsp grade-sheet`.")
    paper = next((one for one in of_quiz(session, quiz) if one.code == exam.code), None) or new_paper(
        quiz, exam
    )
    with writing(session):
        session.add(paper)
        session.flush()
        keep_layout(session, paper, layout)


def layout_of(printing: Printing) -> Layout:
    return Layout.from_json(json.loads(zlib.decompress(printing.packed)))


def printings_of(session: Session, quiz: Quiz) -> Sequence[Printing]:
    """Newest first."""
    its_papers = select(Paper.id).filter_by(quiz_id=quiz.id)
    query = select(Printing).where(Printing.paper_id.in_(its_papers))
    return session.scalars(query.order_by(Printing.id.desc())).all()
