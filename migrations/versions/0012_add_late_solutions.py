"""Add late solutions."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "late_solutions",
        sa.Column("question_id", INTEGER, nullable=False),
        sa.Column("packed", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(
            ["question_id"], ["questions.id"], name=op.f("fk_late_solutions_question_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("question_id", name=op.f("pk_late_solutions")),
    )
    with op.batch_alter_table("late_solutions", schema=None) as batch_op:
        batch_op.create_index(
            "ix_late_solutions_unwritten",
            ["question_id"],
            unique=False,
            sqlite_where=sa.text("packed IS NULL"),
            postgresql_where=sa.text("packed IS NULL"),
        )
