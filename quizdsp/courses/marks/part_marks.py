"""The points that a person gives to one part of a question, and which parts still wait for one."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from sqlalchemy import bindparam, exists, func, or_, select
from sqlalchemy.orm import Session

from quizdsp.authoring.variants.variant import Grade, Part, Variant
from quizdsp.courses import stored_variants, validation
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.marks import scoring
from quizdsp.store import clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Answer, Attempt, Question
from quizdsp.store.models.marking import PartMark
from quizdsp.store.models.pictures import AnswerPicture
from quizdsp.store.prebuilt import Prebuilt

Marks = Mapping[str, PartMark]

_HAS_PICTURE = exists().where(
    AnswerPicture.question_id == Answer.question_id, AnswerPicture.part == Answer.part
)
_IS_WRITTEN = Answer.format["kind"].as_string() == "text"
_FOR_A_PERSON = Prebuilt(
    select(Answer.question_id, Answer.part, Answer.text)
    .add_columns(_IS_WRITTEN.label("written"), _HAS_PICTURE.label("pictured"))
    .join(Question)
    .where(Question.attempt_id == bindparam("attempt"), or_(_IS_WRITTEN, _HAS_PICTURE))
)


class MarkedMeanwhileError(RefusedError):
    """The part's mark, or its answer, is no longer the one that the marker was looking at."""


def of_questions(session: Session, question_ids: Collection[int]) -> Mapping[int, dict[str, PartMark]]:
    """By question id and part, read afresh."""
    found: dict[int, dict[str, PartMark]] = defaultdict(dict)
    query = select(PartMark).where(PartMark.question_id.in_(question_ids))
    for mark in session.scalars(query.execution_options(populate_existing=True)):
        found[mark.question_id][mark.part] = mark
    return found


def find(session: Session, question: Question, part: str) -> PartMark | None:
    return of_questions(session, [question.id])[question.id].get(part)


def part_of(question: Question, name: str) -> Part:
    for part in stored_variants.current(question, solved=False).parts:
        if part.name == name:
            return part
    raise NotFoundError("The question has no such part.")


def worth_of(question: Question, part: str) -> float:
    """The part's share of the question's points."""
    weights = sum(known.weight for known in stored_variants.current(question, solved=False).parts)
    return question.points * part_of(question, part).weight / weights


def version_of(question: Question, part: str, mark: PartMark | None) -> int:
    """A number that rises whenever the part's mark or its answer changes."""
    return (mark.version if mark else 0) + sum(box.version for box in question.answers if box.part == part)


def question_score(
    question: Question, variant: Variant, grades: Sequence[Grade], marks: Marks
) -> float | None:
    """The score of the best try, whose grades these are, once a person's points have replaced the grader's.

    Points for a written part go with every try. Others go with the tries that gave the answer now in the box.
    """
    given = {name: mark.score for name, mark in marks.items() if mark.score is not None}
    if not given:
        return max((grade.earned for grade in grades), default=None)
    texts, total = question.texts, sum(part.weight for part in variant.parts)
    candidates = [given]
    for graded, grade in zip(question.tries, grades, strict=True):
        scores = {name: part.score for name, part in grade.parts.items()}
        for part in variant.parts:
            same = graded.answers[part.name].strip() == texts[part.name].strip()
            if part.name in given and (same or part.kind == "text"):
                scores[part.name] = given[part.name]
        candidates.append(scores)
    return (
        max(sum(part.weight * one.get(part.name, 0) for part in variant.parts) for one in candidates) / total
    )


def award(
    session: Session,
    actor: User | None,
    question: Question,
    part: str,
    score: float | None,
    *,
    comment: str = "",
    ticked: Sequence[str] | None = None,
    version: int | None = None,
) -> None:
    """Set a part's score, from 0 to 1, or with None take it back. It outlasts regrades.

    Given the `version_of` that the marker saw, this refuses to replace anything newer.
    """
    validation.within(score, 0, 1, "points", "A part's score")
    comment = validation.paragraph(comment, "comment", "The comment")
    attempt, wanted = question.attempt, (score, None if ticked is None else sorted(ticked), comment)
    with writing(session):
        lock(session, attempt)
        reload(session, question)
        if attempt.graded_at is None:
            raise RefusedError("Wait until the attempt has been handed in.")
        mark = find(session, question, part_of(question, part).name)
        if wanted == ((mark.score, mark.ticked, mark.comment) if mark else (None, None, "")):
            return  # Sent again after its reply was lost.
        if version not in (None, version_of(question, part, mark)):
            raise MarkedMeanwhileError("This changed while you had it open, so your mark is not saved.")
        mark = mark or _new(session, question.id, part)
        mark.score, mark.ticked, mark.comment = wanted
        mark.marker_id, mark.marked_at, mark.version = (
            actor.id if actor else None,
            clock.now(),
            mark.version + 1,
        )
        note_waiting(session, attempt, afresh=False)
        _count(session, actor, question, part, comment)


def restart(
    session: Session, actor: User | None, question: Question, parts: Sequence[str], reason: str
) -> None:
    """After these parts' answers were replaced, in a locked attempt: points given for the old ones lapse."""
    for part, mark in of_questions(session, [question.id])[question.id].items():
        if part in parts:
            _lapse(mark)
    note_waiting(session, question.attempt, afresh=False)
    _count(session, actor, question, "”, “".join(parts), reason)


def revalue(
    session: Session, actor: User | None, question: Question, mark: PartMark, score: float, reason: str
) -> None:
    """Change what a marker's judgement is worth, leaving it theirs. The caller has locked the attempt."""
    if score != mark.score:
        mark.score = score
        if question.attempt.graded_at:  # A reopened attempt is scored when it is handed in again.
            reload(session, question)
            _count(session, actor, question, mark.part, reason)


def note_waiting(session: Session, attempt: Attempt, *, afresh: bool) -> None:
    """Record which parts of a locked attempt at a quiz need a person. `afresh` if none is recorded yet.

    They are the written parts that hold anything or were sat on paper, and any part that is only a picture.
    """
    session.flush()
    boxes = _FOR_A_PERSON.rows(session, {"attempt": attempt.id})
    needed = {
        (question_id, part)
        for question_id, part, text, written, pictured in boxes
        if (written if text.strip() else pictured or attempt.kind == "paper")
    }
    marks = {} if afresh else {(mark.question_id, mark.part): mark for mark in _of_attempt(session, attempt)}
    for place in needed | marks.keys():
        mark = marks.get(place) or _new(session, *place)
        mark.waiting = place in needed and mark.score is None


def renew(session: Session, attempt: Attempt) -> None:
    """After a reopened attempt is handed in again: points stand as long as the work they were given for.

    For a part that is not written, that is the whole question, since it may have been followed through.
    """
    marks = _of_attempt(session, attempt)
    for question_id in sorted({mark.question_id for mark in marks}):
        question = session.get_one(Question, question_id)
        reload(session, question)
        _rescore(session, question)
        outdated = [mark for mark in marks if mark.question_id == question_id and _is_outdated(session, mark)]
        for mark in outdated:
            _lapse(mark)
        if (before := _rescore(session, question)) != question.counted_score:
            why = "The answer changed, so the points given by hand no longer apply."
            scoring.audit_question(session, question, before, "reopened", None, why)


def _count(session: Session, actor: User | None, question: Question, part: str, reason: str) -> None:
    """Carry a part's new score up to the gradebook."""
    note = ": ".join(filter(None, [f"Part “{part}”", reason]))
    scoring.audit_question(session, question, _rescore(session, question), "marking", actor, note)
    scoring.score_attempt(session, question.attempt)
    scoring.update_mark_for(session, question.attempt, "marking", actor, note)


def _lapse(mark: PartMark) -> None:
    mark.score, mark.ticked, mark.comment, mark.version = None, None, "", mark.version + 1


def _is_outdated(session: Session, mark: PartMark) -> bool:
    own = select(_IS_WRITTEN).where(Answer.question_id == mark.question_id, Answer.part == mark.part)
    changed = select(func.max(Answer.saved_at)).filter_by(question_id=mark.question_id)
    changed_at = session.scalar(changed.filter_by(part=mark.part) if session.scalar(own) else changed)
    return mark.score is None or bool(changed_at and mark.marked_at and changed_at > mark.marked_at)


def _of_attempt(session: Session, attempt: Attempt) -> Sequence[PartMark]:
    query = select(PartMark).join(Question).where(Question.attempt_id == attempt.id)
    return session.scalars(query.execution_options(populate_existing=True)).all()


def _new(session: Session, question_id: int, part: str) -> PartMark:
    mark = PartMark(question_id=question_id, part=part, version=0)
    session.add(mark)
    return mark


def reload(session: Session, question: Question) -> None:
    """Read a question's answers and tries afresh."""
    if session.scalar(stored_variants.questions_query().filter_by(id=question.id)) is None:
        raise NotFoundError("This question has been replaced by a corrected script.")


def _rescore(session: Session, question: Question) -> float:
    """Returns the score that counted before."""
    before, marks = question.counted_score, of_questions(session, [question.id])[question.id]
    grades = [stored_variants.grade_of(graded) for graded in question.tries]
    question.score = question_score(question, stored_variants.current(question, solved=False), grades, marks)
    return before
