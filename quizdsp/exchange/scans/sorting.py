"""What a person decides about scans: where a page belongs, whose a script is, and what to delete."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import delete, exists, func, select, update
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.marks import scoring
from quizdsp.courses.people import membership
from quizdsp.exchange.paper import papers
from quizdsp.exchange.paper.corner_codes import PageCode
from quizdsp.exchange.paper.versions import MAX_VERSIONS
from quizdsp.exchange.scans import scripts
from quizdsp.exchange.scans.entering import Clerk
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.marks import MarkChange, Review
from quizdsp.store.models.quizzes import Quiz
from quizdsp.store.models.scans import Printing, ScanPage, ScanScript

_ENTERED_AT_ONCE = 3


class Place(NamedTuple):
    """Where a page goes. One with no `number` is a loose sheet."""

    printing: Printing
    version: int
    copy: int
    number: int | None


def place(session: Session, actor: User, quiz: Quiz, page: ScanPage, where: Place) -> ScanScript:
    """Put a page in a script. A page that was in that place becomes a repeat, and is not lost."""
    layout = papers.layout_of(where.printing)
    validation.within(where.version, 1, len(layout.versions), "version", "The version")
    validation.within(where.copy, 1, MAX_VERSIONS, "copy", "The copy")
    validation.within(where.number, 1, len(layout.versions[where.version - 1]), "number", "The page")
    _require_fit(page, where)
    with _changing(session, actor, quiz, [page.script_id]) as touched:
        if session.get(ScanPage, page.id, populate_existing=True) is None:
            raise NotFoundError("This page has been deleted.")
        script = scripts.script_for(session, where.printing, layout, where.version, where.copy)
        touched += [page.script_id, script.id]
        there = select(ScanPage).filter_by(script_id=script.id, number=where.number, status="placed")
        for other in session.scalars(there.where(ScanPage.id != page.id)).all() if where.number else ():
            other.status = "repeated"
            script.confirmed &= where.number != 1 or other.student_number == page.student_number
        scripts.put(session, page, script, where.number)
    return script


def delete_pages(session: Session, actor: User, quiz: Quiz, page_ids: Collection[int]) -> int:
    """Delete pages that are not placed, and count them. Any that has been placed meanwhile stays."""
    unplaced = delete(ScanPage).filter_by(quiz_id=quiz.id).where(ScanPage.status != "placed")
    touched: list[int | None] = []
    for page_id in page_ids:  # One at a time, since each is large.
        with writing(session):
            touched += session.scalars(unplaced.filter_by(id=page_id).returning(ScanPage.script_id)).all()
    _settle(session, actor, quiz, touched)
    return len(touched)


def take_out(session: Session, actor: User, quiz: Quiz, page: ScanPage) -> None:
    """Take a page out of its script. It is listed as foreign, to be placed again or deleted."""
    with _changing(session, actor, quiz, [page.script_id]):
        if page.script_id:
            page.script_id, page.number, page.status = None, None, "foreign"


def assign(
    session: Session, actor: User, quiz: Quiz, script: ScanScript, user_id: int | None, *, was: int | None
) -> None:
    """Say whose a script is, having seen whose it `was`. Its marks go with it or, to nobody, are lost."""
    students = {member.user_id for member in membership.members(session, quiz.course, "student")}
    if user_id is not None and user_id not in students:
        raise RefusedError("Choose a student of this course.", "student")
    with _changing(session, actor, quiz, [script.id]):
        lock(session, script)
        if script.user_id not in (was, user_id):
            raise RefusedError(
                "Meanwhile it was given to someone else. Look again before you save.", "student"
            )
        other = scripts.script_of(session, quiz, user_id) if user_id else None
        if other and other is not script:
            problem = (
                f"That student has another script, of version {other.version}. Say whose that one is first."
            )
            raise RefusedError(problem, "student")
        if script.attempt_id and user_id != script.user_id:
            _move(session, actor, quiz, session.get_one(Attempt, script.attempt_id), user_id)
            script.attempt_id = script.attempt_id if user_id else None
        script.user_id, script.confirmed = user_id, True


def enter_anyway(session: Session, actor: User, quiz: Quiz, script: ScanScript) -> None:
    if script.user_id is None:
        raise RefusedError("Say whose script this is first.", "student")
    if any(standing.repeats for standing in scripts.with_pages(session, quiz, script.id)):
        raise RefusedError("Settle its repeated pages first.")
    Clerk(session, actor, quiz).enter(script.id, anyway=True)


@contextmanager
def _changing(
    session: Session, actor: User, quiz: Quiz, touched: list[int | None]
) -> Iterator[list[int | None]]:
    """A change to the scripts of these ids, and any that the block adds, which the gradebook follows."""
    with writing(session):
        lock(session, quiz)
        yield touched
    _settle(session, actor, quiz, touched)


def _settle(session: Session, actor: User, quiz: Quiz, touched: Collection[int | None]) -> None:
    """One decision may free another script too. More than a few are left to the job, as the page offers."""
    has_pages = exists().where(ScanPage.script_id == ScanScript.id)
    with writing(session):
        session.execute(delete(ScanScript).filter_by(quiz_id=quiz.id, attempt_id=None).where(~has_pages))
    scripts.identify(session, quiz)
    due = [standing.script.id for standing in scripts.with_pages(session, quiz) if standing.is_due]
    clerk = Clerk(session, actor, quiz)
    for script_id in sorted(due, key=lambda one: one not in touched)[:_ENTERED_AT_ONCE]:
        clerk.enter(script_id)


def _require_fit(page: ScanPage, where: Place) -> None:
    """A page is marked against its version's key, so its codes may be overruled only as to the copy."""
    code = PageCode.parse(page.code)
    if code is None or where.number is None:
        return
    if (code.exam, code.version, code.page) != (where.printing.paper.code, where.version, where.number):
        raise RefusedError(
            f"Its codes say that this is page {code.page} of version {code.version} of exam {code.exam}. "
            "Anywhere else it can only be a loose sheet."
        )
    if code.layout != where.printing.key:
        raise RefusedError(
            "It is from another printing, whose boxes lie elsewhere. It can only be a loose sheet."
        )


def _move(session: Session, actor: User, quiz: Quiz, attempt: Attempt, user_id: int | None) -> None:
    lock(session, attempt)
    former = attempt.user_id
    if user_id is None:
        session.execute(delete(Attempt).filter_by(id=attempt.id))
    else:
        theirs = select(func.max(Attempt.number)).filter_by(quiz_id=quiz.id, user_id=user_id)
        if session.scalar(theirs.filter_by(kind="paper")):
            raise RefusedError("That student already has a script from an answer sheet.", "student")
        its_questions = select(Question.id).filter_by(attempt_id=attempt.id)
        # What the wrong student wrote about it is not for the right one to read.
        session.execute(
            delete(Review).filter_by(reason="request").where(Review.question_id.in_(its_questions))
        )
        session.execute(update(MarkChange).filter_by(attempt_id=attempt.id).values(user_id=user_id))
        attempt.number, attempt.user_id = 1 + (session.scalar(theirs) or 0), user_id
        attempt.revision += 1
    for student in sorted(filter(None, (former, user_id))):
        scoring.update_mark(session, quiz, student, "paper", actor, "The script was under the wrong name.")
