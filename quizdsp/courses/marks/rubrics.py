"""The rubric by which a class is marked on one part, and carrying a change to those already marked."""

import re
import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple, Self

from sqlalchemy import Select, select, update
from sqlalchemy.orm import Session

from quizdsp.authoring.format.rubrics import MAX_CRITERIA
from quizdsp.authoring.variants.variant import Part
from quizdsp.courses import stored_variants, validation
from quizdsp.courses.background import jobs
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import part_marks
from quizdsp.store.database import insert_for, lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, Question
from quizdsp.store.models.marking import PartMark, Rubric
from quizdsp.store.models.quizzes import Quiz

_SECONDS_AT_ONCE = 2
_DIGITS = 9
_CLASSMATES_COMPARED = 10
_NUMBER = re.compile(r"\d+(?:\.\d+)?")


class Place(NamedTuple):
    """One part of one template in a quiz: what a marker goes through the class with."""

    quiz_id: int
    template_id: str
    part: str

    @classmethod
    def of(cls, question: Question, part: str) -> Self:
        return cls(question.attempt.quiz_id or 0, question.template_id, part)


@dataclass(frozen=True)
class Line:
    """A criterion and its share of the part, negative for a deduction.

    Until it is `reworded`, each student's line has the text of their own variant, with its own numbers.
    """

    name: str
    text: str
    share: float
    reworded: bool = False


@dataclass(frozen=True)
class Scheme:
    """A rubric as it reads for one student."""

    lines: tuple[Line, ...]
    version: int = 0

    def score(self, ticked: Collection[str]) -> float:
        earned = sum(line.share for line in self.lines if line.name in ticked)
        return min(1.0, max(0.0, round(earned, _DIGITS)))


def scheme_for(session: Session, question: Question, part: str) -> Scheme:
    own = _templates_own(part_marks.part_of(question, part))
    row = session.get(Rubric, Place.of(question, part), populate_existing=True)
    if row is None:
        return own
    wording = {line.name: line.text for line in own.lines}
    lines = (Line(**fields) for fields in row.criteria)
    return Scheme(
        tuple(one if one.reworded else replace(one, text=wording.get(one.name, one.text)) for one in lines),
        row.version,
    )


def mark(
    session: Session,
    actor: User,
    question: Question,
    part: str,
    ticked: Collection[str],
    *,
    comment: str = "",
    version: int | None = None,
) -> None:
    """Give a part what the criteria that it meets are worth, now and after any change to the rubric."""
    with writing(session):
        lock(session, _quiz_of(question), shared=True)
        scheme = _kept(session, question, part)
        if not set(ticked) <= {line.name for line in scheme.lines}:
            raise RefusedError("A line that you ticked has left the rubric, so your mark is not saved.")
        score = scheme.score(ticked)
        part_marks.award(
            session, actor, question, part, score, comment=comment, ticked=list(set(ticked)), version=version
        )


def change(
    session: Session, actor: User, question: Question, part: str, lines: Sequence[Line], version: int
) -> None:
    """Replace the rubric that was seen at `version` on this question's screen. A new line has no name.

    Those already marked by it are marked again: at once in a small class, and the rest by a job.
    """
    if len(lines) > MAX_CRITERIA:
        raise RefusedError(f"A rubric has at most {MAX_CRITERIA} lines.")
    quiz, place = _quiz_of(question), Place.of(question, part)
    _require_shared_wording(session, question, part, lines)
    with writing(session):
        lock(session, quiz)
        scheme = _kept(session, question, part)
        if scheme.version != version:
            raise RefusedError("Someone else has changed the rubric meanwhile, so your change is not saved.")
        old = {line.name: line for line in scheme.lines}
        new = [
            _checked(line, old.pop(line.name, None), f"added-{version}-{k}") for k, line in enumerate(lines)
        ]
        changed = {"criteria": [asdict(line) for line in new], "version": version + 1}
        session.execute(update(Rubric).filter_by(**place._asdict()).values(changed))
        title = f"Apply a changed rubric in “{quiz.title}”"
        jobs.enqueue(
            session, "rubric", place._asdict(), title=title, course_id=quiz.course_id, creator_id=actor.id
        )
    until = time.monotonic() + _SECONDS_AT_ONCE
    for question_id in _marked_by_rubric(session, place):
        if time.monotonic() < until:
            _mark_again(session, actor, question_id, part)


def rename_templates(session: Session, quiz: Quiz, renamed: Mapping[str, str]) -> None:
    """A corrected copy of a template is marked by the rubrics of the one that it replaces."""
    for row in session.scalars(select(Rubric).filter_by(quiz_id=quiz.id)).all():
        if row.template_id in renamed:
            copy = {"template_id": renamed[row.template_id], "criteria": row.criteria, "version": row.version}
            added = insert_for(session, Rubric).values(quiz_id=quiz.id, part=row.part, **copy)
            session.execute(added.on_conflict_do_nothing())


@jobs.kind("rubric")
def _mark_class_again(session: Session, job: jobs.Running) -> None:
    place, actor = Place(**job.params), job.creator(session)
    for question_id, checkpoint in job.each(session, _marked_by_rubric(session, place)):
        with writing(session):
            _mark_again(session, actor, question_id, place.part)
            checkpoint()


def _asked_at(place: Place) -> Select[int]:
    query = select(Question.id).join(Attempt).order_by(Question.id)
    query = query.where(Attempt.quiz_id == place.quiz_id, Attempt.kind.in_(COUNTED_KINDS))
    return query.where(Question.template_id == place.template_id)


def _marked_by_rubric(session: Session, place: Place) -> Sequence[int]:
    query = _asked_at(place).join(PartMark, PartMark.question_id == Question.id)
    return session.scalars(query.where(PartMark.part == place.part, PartMark.ticked.is_not(None))).all()


def _require_shared_wording(session: Session, question: Question, part: str, lines: Sequence[Line]) -> None:
    """A reworded line reads the same for all, so it cannot keep a number that was drawn for one student."""
    shown = {line.name: line.text for line in scheme_for(session, question, part).lines if not line.reworded}
    reworded = [
        line for line in lines if line.name in shown and line.text.split() != shown[line.name].split()
    ]
    classmates = _asked_at(Place.of(question, part)).limit(_CLASSMATES_COMPARED)
    for classmate in session.scalars(classmates).all() if reworded else ():
        parts = stored_variants.current(session.get_one(Question, classmate), solved=False).parts
        theirs = {one.name: one.text for each in parts if each.name == part for one in each.rubric}
        for line in reworded:
            own = _numbers(shown[line.name]) - _numbers(theirs.get(line.name, shown[line.name]))
            if kept := own & _numbers(line.text):
                raise RefusedError(
                    f"{min(kept)} is this student’s own number, but a line that you reword reads the same "
                    "for everyone. Leave the number out.",
                    "rubric",
                )


def _numbers(text: str) -> set[str]:
    return set(_NUMBER.findall(text))


def _mark_again(session: Session, actor: User | None, question_id: int, part: str) -> None:
    with writing(session):
        if question := session.get(Question, question_id):
            lock(session, _quiz_of(question), shared=True)
            lock(session, question.attempt)
            given = part_marks.find(session, question, part)
            row = session.get(Rubric, Place.of(question, part), populate_existing=True)
            if row and given and given.ticked is not None:
                score = Scheme(tuple(Line(**fields) for fields in row.criteria)).score(given.ticked)
                part_marks.revalue(session, actor, question, given, score, "The rubric changed.")


def _checked(line: Line, old: Line | None, new_name: str) -> Line:
    text = validation.paragraph(line.text, "rubric", "A line of the rubric", required=True)
    if not -1 <= line.share <= 1:
        raise RefusedError("A line cannot give or take more than the whole part is worth.", "rubric")
    if old is None:
        return Line(new_name, text, line.share, reworded=True)
    return Line(old.name, text, line.share, old.reworded or text.split() != old.text.split())


def _kept(session: Session, question: Question, part: str) -> Scheme:
    """The rubric, stored if it was not yet, so that the whole class is marked by the same one."""
    criteria = [asdict(line) for line in _templates_own(part_marks.part_of(question, part)).lines]
    first = insert_for(session, Rubric).values(**Place.of(question, part)._asdict(), criteria=criteria)
    session.execute(first.on_conflict_do_nothing())
    return scheme_for(session, question, part)


def _templates_own(part: Part) -> Scheme:
    total = sum(criterion.points for criterion in part.rubric)
    return Scheme(tuple(Line(one.name, one.text, one.points / total) for one in part.rubric))


def _quiz_of(question: Question) -> Quiz:
    if question.attempt.quiz is None or question.attempt.kind not in COUNTED_KINDS:
        raise RefusedError("Only work that counts is marked by a rubric.")
    return question.attempt.quiz
