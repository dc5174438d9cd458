"""Add scans."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "printings",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("paper_id", INTEGER, nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("packed", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["paper_id"], ["papers.id"], name=op.f("fk_printings_paper_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_printings")),
        sa.UniqueConstraint("paper_id", "key", name=op.f("uq_printings_paper_id_key")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "scan_scripts",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("course_id", INTEGER, nullable=False),
        sa.Column("quiz_id", INTEGER, nullable=False),
        sa.Column("printing_id", INTEGER, nullable=False),
        sa.Column("version", INTEGER, nullable=False),
        sa.Column("copy", INTEGER, nullable=False),
        sa.Column("page_count", INTEGER, nullable=False),
        sa.Column("user_id", INTEGER, nullable=True),
        sa.Column("confirmed", sa.Boolean(), nullable=False),
        sa.Column("attempt_id", INTEGER, nullable=True),
        sa.Column("entered_from", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["attempt_id"], ["attempts.id"], name=op.f("fk_scan_scripts_attempt_id"), ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_scan_scripts_course_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["printing_id"], ["printings.id"], name=op.f("fk_scan_scripts_printing_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["quiz_id"], ["quizzes.id"], name=op.f("fk_scan_scripts_quiz_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_scan_scripts_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_scan_scripts")),
        sa.UniqueConstraint(
            "printing_id", "version", "copy", name=op.f("uq_scan_scripts_printing_id_version_copy")
        ),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("scan_scripts", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_scan_scripts_attempt_id"), ["attempt_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_scan_scripts_course_id"), ["course_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_scan_scripts_quiz_id"), ["quiz_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_scan_scripts_user_id"), ["user_id"], unique=False)

    op.create_table(
        "scan_pages",
        sa.Column("course_id", INTEGER, nullable=False),
        sa.Column("quiz_id", INTEGER, nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("script_id", INTEGER, nullable=True),
        sa.Column("number", INTEGER, nullable=True),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("readings", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("student_number", sa.Text(), nullable=False),
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("media_type", sa.Text(), nullable=False),
        sa.Column("width", INTEGER, nullable=False),
        sa.Column("height", INTEGER, nullable=False),
        sa.Column("upload_digest", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_scan_pages_course_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["quiz_id"], ["quizzes.id"], name=op.f("fk_scan_pages_quiz_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["script_id"], ["scan_scripts.id"], name=op.f("fk_scan_pages_script_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_scan_pages")),
        sa.UniqueConstraint("quiz_id", "upload_digest", name=op.f("uq_scan_pages_quiz_id_upload_digest")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("scan_pages", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_scan_pages_course_id"), ["course_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_scan_pages_script_id"), ["script_id"], unique=False)
