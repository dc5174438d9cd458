"""Typing in what a student wrote on paper, for the grader to judge."""

from collections.abc import Mapping

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.authoring.variants.variant import PartGrade
from quizdsp.courses import stored_variants
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import grants, part_marks, reviews
from quizdsp.courses.sitting import submission
from quizdsp.courses.sitting.answering import require_length
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question


class Rewriting:
    """New texts for some parts of a question on paper. All of it is graded again, for follow-through."""

    def __init__(self, question: Question, changes: Mapping[str, str]) -> None:
        self._question, self._changes, attempt = question, changes, question.attempt
        self._state = attempt.revision, question.texts
        assert attempt.quiz
        variant, texts = stored_variants.current(question, solved=False), question.texts | dict(changes)
        self.grade = submission.grade_texts(variant, texts, question.rtol, attempt.quiz.follow_through)

    def is_current(self, session: Session) -> bool:
        """Lock the attempt, and say whether what was graded still stands."""
        question = self._question
        if session.scalar(
            select(Attempt.id).filter_by(id=question.attempt_id).with_for_update(key_share=True)
        ):
            lock(session, question.attempt)
            submission.load_questions(session, question.attempt, question.id)
            return self._state == (question.attempt.revision, question.texts)
        return False

    def store(self, session: Session, actor: User | None, reason: str) -> None:
        """Once it `is_current`. The texts replace the one try, and changed parts lose points by hand."""
        question = self._question
        if not self._changes:
            return
        for answer in question.answers:
            if answer.part in self._changes:
                answer.text, answer.version = self._changes[answer.part], answer.version + 1
        question.tries.clear()
        question.tries_used = 0
        session.flush()
        reviews.withdraw_automatic(session, [question.id])
        if submission.has_new_answers(question):
            question.tries.append(submission.next_try(question, self.grade, at_submission=True))
            question.tries_used = 1
            reviews.queue_if_unreadable(session, question)
        question.attempt.revision += 1  # A regrade under way must start this student again.
        part_marks.restart(session, actor, question, list(self._changes), reason)
        grants.queue(session, question)


def transcribe(
    session: Session, actor: User, question: Question, part: str, text: str, version: int
) -> PartGrade:
    """Set a part's answer to what its cut-out says. `version` is the `version_of` that the marker saw."""
    kind = part_marks.part_of(question, part).kind
    if question.attempt.kind != "paper" or kind == "text":
        raise RefusedError("Only an answer on paper that the grader can judge is typed in.")
    if not require_length(text, kind).strip():
        raise RefusedError("Type what is written. If that is nothing, choose “No points”.", "written")
    while True:
        rewriting = Rewriting(question, {part: text})
        graded = rewriting.grade.parts[part]
        if graded.verdict == "invalid":
            raise RefusedError(graded.message, "written")
        with writing(session):
            if not rewriting.is_current(session):
                part_marks.reload(session, question)
                continue
            mark = part_marks.find(session, question, part)
            if question.texts[part] == text and (mark is None or mark.score is None):
                return graded  # Sent again after its reply was lost.
            if version != part_marks.version_of(question, part, mark):
                raise part_marks.MarkedMeanwhileError(
                    "This changed while you had it open, so nothing is saved."
                )
            rewriting.store(session, actor, f"Typed from the script as {text}")
            return graded
