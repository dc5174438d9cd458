"""A course's printed exams."""

import zlib
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.exchange.paper.versions import Exam
from quizdsp.store.models.exchange import Paper
from quizdsp.store.models.quizzes import Quiz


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
