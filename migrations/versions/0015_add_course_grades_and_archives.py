"""Add course grades and archives."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.add_column("courses", sa.Column("categories", sa.JSON(), server_default="[]", nullable=False))
    op.add_column("courses", sa.Column("archived_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("courses", sa.Column("discard_at", sa.DateTime(timezone=True), nullable=True))
    # Every stored quiz goes on counting, so that no total moves in the middle of a term.
    op.add_column("quizzes", sa.Column("for_credit", sa.Boolean(), server_default=sa.true(), nullable=False))
    op.add_column("quizzes", sa.Column("category", sa.Text(), server_default="", nullable=False))
    op.add_column("quizzes", sa.Column("copied_from", sa.JSON(), server_default="[]", nullable=False))
