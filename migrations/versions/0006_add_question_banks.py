"""Add question banks."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "bank_drafts",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("course_id", INTEGER, nullable=False),
        sa.Column("user_id", INTEGER, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("base", INTEGER, nullable=True),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("revision", INTEGER, nullable=False),
        sa.Column("tab", sa.Text(), nullable=False),
        sa.Column("sequence", INTEGER, nullable=False),
        sa.Column("saved_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_bank_drafts_course_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_bank_drafts_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_bank_drafts")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("bank_drafts", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_bank_drafts_course_id_name"), ["course_id", "name"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_bank_drafts_user_id"), ["user_id"], unique=False)

    op.create_table(
        "bank_shares",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("course_id", INTEGER, nullable=False),
        sa.Column("reader_id", INTEGER, nullable=True),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_bank_shares_course_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["reader_id"], ["courses.id"], name=op.f("fk_bank_shares_reader_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_bank_shares")),
    )
    with op.batch_alter_table("bank_shares", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_bank_shares_course_id"), ["course_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_bank_shares_reader_id"), ["reader_id"], unique=False)

    op.create_table(
        "bank_templates",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("course_id", INTEGER, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("version", INTEGER, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("topic", sa.Text(), nullable=False),
        sa.Column("covers", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("difficulty", INTEGER, nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_bank_templates_course_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["digest"], ["template_versions.digest"], name=op.f("fk_bank_templates_digest")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_bank_templates")),
        sa.UniqueConstraint("course_id", "name", name=op.f("uq_bank_templates_course_id_name")),
    )
    op.create_table(
        "bank_versions",
        sa.Column("template_id", INTEGER, nullable=False),
        sa.Column("number", INTEGER, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("remarks", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("author_id", INTEGER, nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["author_id"], ["users.id"], name=op.f("fk_bank_versions_author_id"), ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(
            ["digest"], ["template_versions.digest"], name=op.f("fk_bank_versions_digest")
        ),
        sa.ForeignKeyConstraint(
            ["template_id"],
            ["bank_templates.id"],
            name=op.f("fk_bank_versions_template_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("template_id", "number", name=op.f("pk_bank_versions")),
    )
    with op.batch_alter_table("bank_versions", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_bank_versions_author_id"), ["author_id"], unique=False)
