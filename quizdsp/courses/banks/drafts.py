"""Unpublished text. A save never overwrites words that its writer has not seen: it makes a second draft."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Select, delete, select
from sqlalchemy.orm import Session, joinedload, undefer

from quizdsp.courses import validation
from quizdsp.courses.banks import previews
from quizdsp.store import clock
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.banks import BankDraft

_TITLE = re.compile(r"""^[ \t]{0,40}title *= *(["'])(.{1,200}?)\1""", re.MULTILINE)


@dataclass(frozen=True)
class Text:
    """What an editor holds, and the draft and revision that it last heard of.

    A page that saves by script names itself in `tab` and counts its saves, since replies can be lost.
    """

    source: str
    name: str = ""
    base: int | None = None
    draft_id: int | None = None
    revision: int = 0
    tab: str = ""
    sequence: int = 0


def text_of(draft: BankDraft) -> Text:
    return Text(draft.source, draft.name, draft.base, draft.id, draft.revision)


def save(session: Session, user: User, course_id: int, text: Text) -> BankDraft:
    source, name = previews.clean(text.source), text.name.strip()[: validation.MAX_LINE_LENGTH]
    theirs = _of(user, course_id).options(undefer(BankDraft.source))
    with writing(session):
        lock(session, user)  # One person's saves take turns.
        draft = session.scalar(theirs.filter_by(tab=text.tab)) if text.tab else None
        if draft and draft.sequence >= text.sequence:
            return draft  # Overtaken on the way by the same page's next save.
        draft = draft or session.scalar(theirs.filter_by(id=text.draft_id, revision=text.revision))
        if draft and (draft.source, draft.name, draft.base, text.tab) == (source, name, text.base, ""):
            return draft  # Only looked at, which must not make another tab's next save a conflict.
        if not draft and (same := session.scalar(theirs.filter_by(name=name, source=source))):
            return same
        draft = draft or BankDraft(course_id=course_id, user_id=user.id, revision=0)
        draft.source, draft.name, draft.base, draft.title = source, name, text.base, _title_in(source)
        draft.tab, draft.sequence = text.tab, text.sequence
        draft.revision, draft.saved_at = draft.revision + 1, clock.now()
        session.add(draft)
    return draft


def of_user(session: Session, user: User, course_id: int) -> Sequence[BankDraft]:
    """Latest first."""
    return session.scalars(_of(user, course_id)).all()


def of_template(session: Session, course_id: int, name: str) -> Sequence[BankDraft]:
    """Everyone's drafts of a published template, latest first."""
    query = select(BankDraft).filter_by(course_id=course_id, name=name).where(BankDraft.base.is_not(None))
    return session.scalars(
        query.options(joinedload(BankDraft.user)).order_by(BankDraft.saved_at.desc())
    ).all()


def discard(session: Session, user: User, draft_id: int, revision: int) -> bool:
    """Unless it has been changed since that revision. Says whether it was discarded."""
    seen = delete(BankDraft).filter_by(id=draft_id, user_id=user.id, revision=revision)
    with writing(session):
        return session.scalar(seen.returning(BankDraft.id)) is not None


def _of(user: User, course_id: int) -> Select[BankDraft]:
    query = select(BankDraft).filter_by(user_id=user.id, course_id=course_id)
    return query.order_by(BankDraft.saved_at.desc(), BankDraft.id.desc()).execution_options(
        populate_existing=True
    )


def _title_in(source: str) -> str:
    """Found without parsing, as a draft need not be valid."""
    found = _TITLE.search(source)
    return found[2] if found else "Untitled"
