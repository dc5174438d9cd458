"""Scanned pages of paper exams, the scripts that they make up, and where their answer boxes were printed."""

from typing import Any, Literal

from sqlalchemy import JSON, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from quizdsp.store.models.accounts import User
from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, Id, references
from quizdsp.store.models.exchange import Paper
from quizdsp.store.models.pictures import StoredPicture

PageStatus = Literal["placed", "repeated", "foreign", "unreadable", "blank"]


class Printing(Base):
    """One layout of a paper. Printing it again on another size, or with more room, moves its boxes."""

    __tablename__ = "printings"
    __table_args__ = (UniqueConstraint("paper_id", "key"), NEVER_REUSE_IDS)

    id: Mapped[Id]
    paper_id: Mapped[int] = references("papers")
    key: Mapped[str]
    packed: Mapped[bytes] = mapped_column(deferred=True)

    paper: Mapped[Paper] = relationship(lazy="joined", innerjoin=True)


class ScanScript(Base):
    """One printed copy of a version, of which some page has been scanned."""

    __tablename__ = "scan_scripts"
    __table_args__ = (UniqueConstraint("printing_id", "version", "copy"), NEVER_REUSE_IDS)

    id: Mapped[Id]
    course_id: Mapped[int] = references("courses", index=True)
    quiz_id: Mapped[int] = references("quizzes", index=True)
    printing_id: Mapped[int] = references("printings")
    version: Mapped[int]
    copy: Mapped[int]
    page_count: Mapped[int]
    user_id: Mapped[int | None] = references("users", index=True)
    # A person has said whose it is, or that it is nobody's, so the bubbles no longer decide.
    confirmed: Mapped[bool] = mapped_column(default=False)
    attempt_id: Mapped[int | None] = references("attempts", ondelete="SET NULL", index=True)
    # For each printed page, the id of the scan that the attempt was filled from, or None if it was missing.
    entered_from: Mapped[list[int | None]] = mapped_column(JSON, default=list)

    printing: Mapped[Printing] = relationship()
    user: Mapped[User | None] = relationship()


class ScanPage(StoredPicture, Base):
    """A page, straightened if its codes allowed. Only once it is `placed` is it the script's student's."""

    __tablename__ = "scan_pages"
    __table_args__ = (UniqueConstraint("quiz_id", "upload_digest"), NEVER_REUSE_IDS)

    course_id: Mapped[int] = references("courses", index=True)
    quiz_id: Mapped[int] = references("quizzes")
    # The file that it came in, and its page there.
    source: Mapped[str]
    status: Mapped[PageStatus]
    script_id: Mapped[int | None] = references("scan_scripts", index=True)
    # Its page number in the script. A loose sheet has none.
    number: Mapped[int | None]
    # What its corner codes say, if any could be read.
    code: Mapped[str] = mapped_column(default="")
    # What was seen in each printed field, in order. None if the page could not be straightened.
    readings: Mapped[list[Any] | None] = mapped_column(JSON(none_as_null=True))
    # The digits of its student-number grid, if they are beyond doubt.
    student_number: Mapped[str] = mapped_column(default="")
