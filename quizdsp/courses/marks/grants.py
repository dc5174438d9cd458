"""Parts that follow from an unexplained wrong answer, and wait under Reviews for staff to grant them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.authoring.variants.variant import Part, Variant
from quizdsp.courses import stored_variants
from quizdsp.courses.marks import part_marks, reviews
from quizdsp.store.database import lock, reread, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Question
from quizdsp.store.models.courses import Course
from quizdsp.store.models.marks import Review

GRANTED = "Follow-through granted."
DECLINED = "No further follow-through is given."


class Step(NamedTuple):
    """A waiting part. It goes stale with its review, which ends if the answers or their verdicts change."""

    review_id: int
    part: str


@dataclass(frozen=True)
class Case:
    """A review with what staff decide it by: the wrong answers, and the `waiting` ones that come after."""

    review: Review
    variant: Variant
    texts: Mapping[str, str]
    earlier: Sequence[Part]
    waiting: Sequence[Part]


def queue(session: Session, question: Question) -> None:
    """Queue a handed-in question, if a grant could raise its score."""
    if _consistent(question) and _waiting(question, _marks(session, question)):
        reviews.queue(session, question, "consistent")


def cases(session: Session, listed: Iterable[Review]) -> list[Case]:
    """Those of the reviews that are about follow-through and still open."""
    ours = [review for review in listed if review.reason == "consistent" and not review.resolved_at]
    questions = _load(session, [review.question_id for review in ours])
    marks = part_marks.of_questions(session, [question.id for question in questions])
    return [_case(review, marks[review.question_id]) for review in ours]


def grant(session: Session, actor: User, course: Course, steps: Iterable[Step]) -> int:
    """Give these parts full marks, and say how many have them now. The others have gone stale."""
    return sum(_grant(session, actor, course, step) for step in dict.fromkeys(steps))


def decline(session: Session, actor: User, course: Course, review_ids: Iterable[int]) -> int:
    """Close reviews and leave their scores, and say how many are closed so. The others have gone stale."""
    closed = 0
    for review_id in dict.fromkeys(review_ids):
        with writing(session):
            if review := _locked(session, course, review_id):
                if not review.resolved_at:
                    reviews.resolve(session, actor, review.question, DECLINED, reason="consistent")
                    reread(session, review)
                closed += review.reply == DECLINED
    return closed


def settle(session: Session, actor: User | None, question: Question, reply: str = "") -> None:
    """Close a question's review, if all the parts that waited have now been given points by hand."""
    with writing(session):
        if _consistent(question) and not _waiting(question, _marks(session, question)):
            reviews.resolve(session, actor, question, reply, reason="consistent")


def _grant(session: Session, actor: User, course: Course, step: Step) -> bool:
    with writing(session):  # One at a time, so that a page of grants never holds up an exam's saves.
        review = _locked(session, course, step.review_id)
        if review is None:
            return False
        [question] = _load(session, [review.question_id])
        marks = _marks(session, question)
        if review.resolved_at or step.part not in _waiting(question, marks):
            # It may be this very grant, sent again after its reply was lost.
            return step.part in marks and marks[step.part].score == 1
        part_marks.award(session, actor, question, step.part, 1.0, comment=GRANTED)
        settle(session, actor, question, GRANTED)
        return True


def _locked(session: Session, course: Course, review_id: int) -> Review | None:
    """The review as it stands once its attempt is locked."""
    query = select(Review).filter_by(id=review_id, course_id=course.id, reason="consistent")
    if review := session.scalar(query):
        lock(session, review.question.attempt)
    return session.scalar(query.execution_options(populate_existing=True))


def _case(review: Review, marks: part_marks.Marks) -> Case:
    question = review.question
    variant, last = stored_variants.current(question, solved=False), question.tries[-1]
    grades, names = stored_variants.grade_of(last).parts, _waiting(question, marks)
    end = max((place for place, part in enumerate(variant.parts) if part.name in names), default=0)
    earlier = [
        part
        for part in variant.parts[:end]
        if part.name not in names
        and (grades[part.name].verdict == "incorrect" or grades[part.name].follow_through)
    ]
    return Case(
        review, variant, last.answers, earlier, [part for part in variant.parts if part.name in names]
    )


def _consistent(question: Question) -> list[str]:
    """The consistent parts of the last try, unless they have been edited since."""
    return [
        name
        for last in question.tries[-1:]
        for name, grade in last.parts.items()
        if grade.get("consistent") and last.answers[name].strip() == question.texts[name].strip()
    ]


def _waiting(question: Question, marks: part_marks.Marks) -> list[str]:
    """The consistent parts that nobody has marked. There are none if a better try or an override counts."""
    names = _consistent(question)
    if not names or question.override is not None:
        return []
    parts, grades = (
        stored_variants.current(question, solved=False).parts,
        stored_variants.grade_of(question.tries[-1]).parts,
    )
    most = sum(part.weight * (1 if part.name in names else grades[part.name].score) for part in parts)
    if most <= max(graded.score for graded in question.tries) * sum(part.weight for part in parts) + 1e-9:
        return []
    return [name for name in names if name not in marks or marks[name].score is None]


def _marks(session: Session, question: Question) -> part_marks.Marks:
    return part_marks.of_questions(session, [question.id])[question.id]


def _load(session: Session, question_ids: Sequence[int]) -> Sequence[Question]:
    return session.scalars(stored_variants.questions_query().where(Question.id.in_(question_ids))).all()
