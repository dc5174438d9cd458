"""A course's own templates: their published versions, their drafts, and who else may see them."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, UniqueConstraint, false
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import TemplateVersion
from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references


class BankTemplate(Base):
    """A template of one course, with what lists need to know of its latest version."""

    __tablename__ = "bank_templates"
    __table_args__ = (UniqueConstraint("course_id", "name"),)

    id: Mapped[Id]
    course_id: Mapped[int] = references("courses")
    # The id that quizzes use. If a built-in template has it too, this one stands in for it.
    name: Mapped[str]
    version: Mapped[int]
    digest: Mapped[str] = mapped_column(ForeignKey("template_versions.digest"), index=True)
    title: Mapped[str]
    topic: Mapped[str]
    covers: Mapped[list[str]]
    difficulty: Mapped[int]
    written: Mapped[bool] = mapped_column(default=False, server_default=false())
    withdrawn: Mapped[bool] = mapped_column(default=False)


class BankVersion(Base):
    """One publication, which never changes. `remarks` are the self-test's."""

    __tablename__ = "bank_versions"

    template_id: Mapped[int] = references("bank_templates", primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(ForeignKey("template_versions.digest"), index=True)
    note: Mapped[str]
    remarks: Mapped[list[str]]
    author_id: Mapped[int | None] = references("users", ondelete="SET NULL", index=True)
    created_at: Mapped[CreatedAt]

    template: Mapped[BankTemplate] = relationship()
    text: Mapped[TemplateVersion] = relationship()
    author: Mapped[User | None] = relationship()


class BankDraft(Base):
    """One person's unpublished text, which may be anything at all."""

    __tablename__ = "bank_drafts"
    __table_args__ = (Index(None, "course_id", "name"), NEVER_REUSE_IDS)

    id: Mapped[Id]
    course_id: Mapped[int] = references("courses")
    user_id: Mapped[int] = references("users", index=True)
    name: Mapped[str]
    # The version that it edits: 0 for a built-in template, and None for a new one.
    base: Mapped[int | None]
    title: Mapped[str]
    source: Mapped[str] = mapped_column(deferred=True)
    revision: Mapped[int] = mapped_column(default=0)
    # The page that wrote it last, and that page's count of its own saves.
    tab: Mapped[str]
    sequence: Mapped[int]
    saved_at: Mapped[datetime]

    user: Mapped[User] = relationship()


class BankShare(Base):
    """Lets the staff of another course, or with no reader of every course, see and copy a course's bank."""

    __tablename__ = "bank_shares"

    id: Mapped[Id]
    course_id: Mapped[int] = references("courses", index=True)
    reader_id: Mapped[int | None] = references("courses", index=True)
