"""Add own dates and announcements."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "announcements",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("quiz_id", INTEGER, nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("template_id", sa.Text(), nullable=True),
        sa.Column("replaces", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["quiz_id"], ["quizzes.id"], name=op.f("fk_announcements_quiz_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_announcements")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("announcements", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_announcements_quiz_id"), ["quiz_id"], unique=False)

    op.create_table(
        "own_dates",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("quiz_id", INTEGER, nullable=False),
        sa.Column("user_id", INTEGER, nullable=True),
        sa.Column("section", sa.Text(), nullable=True),
        sa.Column("opens_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("closes_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("time_limit_minutes", INTEGER, nullable=True),
        sa.Column("over_at", sa.DateTime(timezone=True), nullable=True),
        sa.CheckConstraint(
            "(user_id IS NULL) <> (section IS NULL)", name=op.f("ck_own_dates_student_or_section")
        ),
        sa.ForeignKeyConstraint(
            ["quiz_id"], ["quizzes.id"], name=op.f("fk_own_dates_quiz_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_own_dates_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_own_dates")),
        sa.UniqueConstraint("quiz_id", "section", name=op.f("uq_own_dates_quiz_id_section")),
        sa.UniqueConstraint("quiz_id", "user_id", name=op.f("uq_own_dates_quiz_id_user_id")),
    )
    with op.batch_alter_table("own_dates", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_own_dates_user_id"), ["user_id"], unique=False)

    # Not in batches, which would rebuild the tables on SQLite.
    op.add_column("attempts", sa.Column("heard_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("marks", sa.Column("bonus", sa.Double(), server_default="0", nullable=False))
    op.add_column("marks", sa.Column("excused", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("memberships", sa.Column("limited_to", sa.JSON(none_as_null=True), nullable=True))
    op.add_column("quizzes", sa.Column("solutions_held_until", sa.DateTime(timezone=True), nullable=True))
    op.add_column("quizzes", sa.Column("announced", INTEGER, server_default="0", nullable=False))
