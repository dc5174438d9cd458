"""Add secure exams and former members."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "former_memberships",
        sa.Column("course_id", INTEGER, nullable=False),
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("details", sa.JSON(none_as_null=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_former_memberships_course_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_former_memberships_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("course_id", "user_id", name=op.f("pk_former_memberships")),
    )
    with op.batch_alter_table("former_memberships", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_former_memberships_user_id"), ["user_id"], unique=False)

    # Not in a batch, which would rebuild the table on SQLite.
    op.add_column("quizzes", sa.Column("secure", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("quizzes", sa.Column("allowed_networks", sa.Text(), server_default="", nullable=False))
    op.create_index(op.f("ix_quizzes_secure"), "quizzes", ["secure"])
