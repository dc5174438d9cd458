"""Add papers and course files."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "course_files",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("course_id", INTEGER, nullable=False),
        sa.Column("job_id", INTEGER, nullable=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("size", INTEGER, nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_course_files_course_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["job_id"], ["jobs.id"], name=op.f("fk_course_files_job_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_course_files")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("course_files", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_course_files_course_id"), ["course_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_course_files_expires_at"), ["expires_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_course_files_job_id"), ["job_id"], unique=False)

    op.create_table(
        "papers",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("course_id", INTEGER, nullable=False),
        sa.Column("quiz_id", INTEGER, nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("versions", INTEGER, nullable=False),
        sa.Column("packed", sa.LargeBinary(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_papers_course_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["quiz_id"], ["quizzes.id"], name=op.f("fk_papers_quiz_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_papers")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("papers", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_papers_course_id"), ["course_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_papers_quiz_id"), ["quiz_id"], unique=False)
