"""Add formula memories."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "formula_memories",
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("formula_id", sa.Text(), nullable=False),
        sa.Column("state", INTEGER, nullable=False),
        sa.Column("step", INTEGER, nullable=True),
        sa.Column("stability", sa.Double(), nullable=True),
        sa.Column("difficulty", sa.Double(), nullable=True),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("reviewed_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("asked", INTEGER, nullable=False),
        sa.Column("missed", INTEGER, nullable=False),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_formula_memories_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("user_id", "formula_id", name=op.f("pk_formula_memories")),
    )
