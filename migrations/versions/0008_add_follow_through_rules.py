"""Add follow-through rules."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column(
        "quizzes", sa.Column("follow_through", sa.Text(), server_default="explained", nullable=False)
    )
    # Those who have yet to sit a quiz are graded like those who have.
    op.execute(
        "UPDATE quizzes SET follow_through = 'always' "
        "WHERE id IN (SELECT quiz_id FROM attempts WHERE kind IN ('quiz', 'paper'))"
    )
