"""One student's part of a regrade."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format.template import Template
from quizdsp.authoring.variants.generation import rebuild_variant
from quizdsp.authoring.variants.variant import Grade, Variant
from quizdsp.courses import stored_variants
from quizdsp.courses.marks import grants, part_marks, reviews, scoring
from quizdsp.courses.sitting import submission
from quizdsp.follow_through_rules import FollowThrough
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, Question
from quizdsp.store.models.marking import PartMark
from quizdsp.store.models.marks import Mark
from quizdsp.store.models.quizzes import Quiz


@dataclass(frozen=True)
class Changes:
    """`templates` is by the id of the template replaced, and `points` by item id.

    Without `follow_through`, the quiz's own rule holds.
    """

    rtol: float | None
    dropped: frozenset[str]
    templates: Mapping[str, Template]
    points: Mapping[int, float]
    follow_through: FollowThrough | None = None


@dataclass(frozen=True)
class _Remarked:
    question: Question
    template_id: str
    correction: Variant | None
    grades: Sequence[Grade]
    points: float
    dropped: bool
    score: float | None

    @property
    def weighted(self) -> scoring.Weighted:
        override = self.question.override
        return scoring.Weighted(self.points, (self.score or 0.0) if override is None else override)


class Remarking:
    """Works out a student's new marks, which are not kept until `store` is called."""

    def __init__(self, session: Session, quiz: Quiz, user_id: int, changes: Changes) -> None:
        self._session, self._quiz, self._user_id, self._changes = session, quiz, user_id, changes
        self.problem = ""
        self._theirs = (
            select(Attempt)
            .where(Attempt.quiz_id == quiz.id, Attempt.user_id == user_id, Attempt.kind.in_(COUNTED_KINDS))
            .order_by(Attempt.id)
            .execution_options(populate_existing=True)
        )
        attempts = session.scalars(self._theirs).all()
        for attempt in attempts:  # Or a dry run would leave out those that the worker has yet to reach.
            submission.close_if_expired(session, attempt)
        self._state = self._current_state(attempts)
        asked = {attempt: submission.load_questions(session, attempt) for attempt in attempts}
        self._by_hand = part_marks.of_questions(session, [one.id for some in asked.values() for one in some])
        self._remarked = {attempt: list(map(self._remark, questions)) for attempt, questions in asked.items()}
        mark = session.get(Mark, (quiz.id, user_id), populate_existing=True)
        self.old_score = mark.score if mark else None
        self.new_score = scoring.counted_score(quiz.points, mark, self._earned())

    def store(self, actor: User | None, comment: str) -> bool:
        """Inside a `writing` block. Gives False, storing nothing, if the student's work has moved on."""
        session = self._session
        attempts = session.scalars(self._theirs.with_for_update(key_share=True)).all()
        if self._current_state(attempts) != self._state:
            return False
        for attempt, questions in self._remarked.items():
            attempt.revision += 1
            for remarked in questions:
                self._store_question(remarked, actor, comment)
            if attempt.graded_at:
                part_marks.note_waiting(session, attempt, afresh=False)
                scoring.score_attempt(session, attempt)
        self.new_score = scoring.update_mark(
            session, self._quiz, self._user_id, "regrade", actor, comment
        ).score
        return True

    def _current_state(self, attempts: Sequence[Attempt]) -> list[object]:
        questions = select(Question.id, Question.tries_used, Question.override, PartMark.score)
        questions = questions.outerjoin(PartMark).order_by(Question.id, PartMark.part)
        rows = self._session.execute(
            questions.where(Question.attempt_id.in_([attempt.id for attempt in attempts]))
        )
        return [*((attempt.revision, attempt.graded_at) for attempt in attempts), *rows]

    def _remark(self, question: Question) -> _Remarked:
        changes, variant = self._changes, stored_variants.current(question, solved=False)
        template = changes.templates.get(question.template_id)
        correction, rule = None, changes.follow_through or self._quiz.follow_through
        if template and template.source != variant.source:
            try:
                correction = _corrected(template, stored_variants.as_shown(question, solved=False))
            except TemplateError as error:
                self.problem = f"Question {question.number} keeps its old key. {error}"
        variant = correction or variant
        grades = [
            submission.grade_texts(variant, graded.answers, changes.rtol, rule) for graded in question.tries
        ]
        # A reopened attempt's points by hand are counted when it is handed in again.
        by_hand = self._by_hand[question.id] if question.attempt.graded_at else {}
        return _Remarked(
            question,
            template.id if template else question.template_id,
            correction,
            grades,
            changes.points.get(question.item_id or 0, question.points),
            question.template_id in changes.dropped,
            part_marks.question_score(question, variant, grades, by_hand),
        )

    def _earned(self) -> float | None:
        scores = [
            scoring.attempt_score(
                (one.weighted for one in questions if not one.dropped), attempt.penalty_percent
            )
            for attempt, questions in self._remarked.items()
            if attempt.graded_at
        ]
        return scoring.quiz_score(scores, self._quiz.counting)

    def _store_question(self, remarked: _Remarked, actor: User | None, comment: str) -> None:
        session, question = self._session, remarked.question
        before, verdicts = question.counted_score, _verdicts(question)
        question.template_id, question.rtol = remarked.template_id, self._changes.rtol
        question.points, question.dropped, question.score = remarked.points, remarked.dropped, remarked.score
        for graded, grade in zip(question.tries, remarked.grades, strict=True):
            graded.score, graded.parts = grade.earned, stored_variants.parts_json(grade)
        if remarked.correction:
            _store_correction(question, remarked.correction)
        if question.counted_score != before:
            scoring.audit_question(session, question, before, "regrade", actor, comment)
        if question.attempt.graded_at and _verdicts(question) != verdicts:
            reviews.withdraw_automatic(session, [question.id])
            reviews.queue_if_unreadable(session, question)
            grants.queue(session, question)


def _corrected(template: Template, shown: Variant) -> Variant:
    variant = rebuild_variant(template, shown)
    asked = {part.name for part in shown.parts}
    for part in variant.parts:
        if part.name not in asked:
            raise TemplateError(
                f"The new version has a part '{part.name}', which the student was never asked."
            )
    return variant


def _store_correction(question: Question, variant: Variant) -> None:
    question.stored.corrected_digest = stored_variants.digest_of(variant.source)
    question.stored.corrected_packed = stored_variants.pack(variant)
    formats = {part.name: stored_variants.AnswerFormat.of(part).to_json() for part in variant.parts}
    for answer in question.answers:
        answer.format = formats.get(answer.part, answer.format)


def _verdicts(question: Question) -> list[tuple[str, bool]]:
    parts = (
        part for graded in question.tries[-1:] for part in stored_variants.grade_of(graded).parts.values()
    )
    return [(part.verdict, part.consistent) for part in parts]
