"""Add marking by hand and pictures."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "bank_pictures",
        sa.Column("course_id", INTEGER, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("media_type", sa.Text(), nullable=False),
        sa.Column("width", INTEGER, nullable=False),
        sa.Column("height", INTEGER, nullable=False),
        sa.Column("upload_digest", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_bank_pictures_course_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_bank_pictures")),
        sa.UniqueConstraint("course_id", "name", name=op.f("uq_bank_pictures_course_id_name")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "rubrics",
        sa.Column("quiz_id", INTEGER, nullable=False),
        sa.Column("template_id", sa.Text(), nullable=False),
        sa.Column("part", sa.Text(), nullable=False),
        sa.Column("criteria", sa.JSON(), nullable=False),
        sa.Column("version", INTEGER, nullable=False),
        sa.ForeignKeyConstraint(
            ["quiz_id"], ["quizzes.id"], name=op.f("fk_rubrics_quiz_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("quiz_id", "template_id", "part", name=op.f("pk_rubrics")),
    )
    op.create_table(
        "answer_pictures",
        sa.Column("question_id", INTEGER, nullable=False),
        sa.Column("part", sa.Text(), nullable=False),
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("media_type", sa.Text(), nullable=False),
        sa.Column("width", INTEGER, nullable=False),
        sa.Column("height", INTEGER, nullable=False),
        sa.Column("upload_digest", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["question_id"], ["questions.id"], name=op.f("fk_answer_pictures_question_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_answer_pictures")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("answer_pictures", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_answer_pictures_question_id"), ["question_id"], unique=False)

    op.create_table(
        "part_marks",
        sa.Column("question_id", INTEGER, nullable=False),
        sa.Column("part", sa.Text(), nullable=False),
        sa.Column("waiting", sa.Boolean(), nullable=False),
        sa.Column("score", sa.Double(), nullable=True),
        sa.Column("ticked", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("comment", sa.Text(), nullable=False),
        sa.Column("marker_id", INTEGER, nullable=True),
        sa.Column("marked_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("version", INTEGER, nullable=False),
        sa.ForeignKeyConstraint(
            ["marker_id"], ["users.id"], name=op.f("fk_part_marks_marker_id"), ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(
            ["question_id"], ["questions.id"], name=op.f("fk_part_marks_question_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("question_id", "part", name=op.f("pk_part_marks")),
    )
    with op.batch_alter_table("part_marks", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_part_marks_marker_id"), ["marker_id"], unique=False)

    for table, column in (("attempts", "waiting"), ("marks", "waiting"), ("bank_templates", "written")):
        op.add_column(table, sa.Column(column, sa.Boolean(), server_default=sa.false(), nullable=False))
