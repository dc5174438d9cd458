"""What is added, once, to a variant that was stored without its solution."""

from sqlalchemy import Index, text
from sqlalchemy.orm import Mapped

from quizdsp.store.models.base import Base, references

_UNWRITTEN = text("packed IS NULL")


class LateSolution(Base):
    """`packed` is empty until the solution is first needed, and then never changes."""

    __tablename__ = "late_solutions"
    __table_args__ = (
        Index(
            "ix_late_solutions_unwritten", "question_id", sqlite_where=_UNWRITTEN, postgresql_where=_UNWRITTEN
        ),
    )

    question_id: Mapped[int] = references("questions", primary_key=True)
    packed: Mapped[bytes | None]
