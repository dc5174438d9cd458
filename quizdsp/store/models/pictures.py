"""Uploaded pictures, as re-encoded. In the database, every server and every backup has them."""

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from quizdsp.store.models.base import NEVER_REUSE_IDS, Base, CreatedAt, Id, references


class StoredPicture:
    """The columns of any table of pictures. `upload_digest` is of the file as it came, to know it again."""

    id: Mapped[Id]
    media_type: Mapped[str]
    width: Mapped[int]
    height: Mapped[int]
    upload_digest: Mapped[str]
    created_at: Mapped[CreatedAt]
    data: Mapped[bytes] = mapped_column(deferred=True, sort_order=1)


class AnswerPicture(StoredPicture, Base):
    """A student's working for one part."""

    __tablename__ = "answer_pictures"
    __table_args__ = NEVER_REUSE_IDS

    question_id: Mapped[int] = references("questions", index=True)
    part: Mapped[str]


class BankPicture(StoredPicture, Base):
    """A picture for a course's templates. A name never gets another, so old versions keep theirs."""

    __tablename__ = "bank_pictures"
    __table_args__ = (UniqueConstraint("course_id", "name"), NEVER_REUSE_IDS)

    course_id: Mapped[int] = references("courses")
    name: Mapped[str]
