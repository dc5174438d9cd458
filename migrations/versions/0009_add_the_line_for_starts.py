"""Add the line for starts."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "waiting_starts",
        sa.Column("quiz_id", INTEGER, nullable=False),
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("asked_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("due_back_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["quiz_id"], ["quizzes.id"], name=op.f("fk_waiting_starts_quiz_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_waiting_starts_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("quiz_id", "user_id", name=op.f("pk_waiting_starts")),
    )
    with op.batch_alter_table("waiting_starts", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_waiting_starts_asked_at_due_back_at"), ["asked_at", "due_back_at"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_waiting_starts_user_id"), ["user_id"], unique=False)

    with op.batch_alter_table("attempts", schema=None) as batch_op:
        batch_op.add_column(sa.Column("waited_seconds", INTEGER, server_default="0", nullable=False))
