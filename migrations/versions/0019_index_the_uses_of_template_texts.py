"""Index the uses of template texts."""

from alembic import op

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    with op.batch_alter_table("bank_templates", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_bank_templates_digest"), ["digest"], unique=False)

    with op.batch_alter_table("bank_versions", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_bank_versions_digest"), ["digest"], unique=False)

    with op.batch_alter_table("variants", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_variants_corrected_digest"), ["corrected_digest"], unique=False)
        batch_op.create_index(batch_op.f("ix_variants_digest"), ["digest"], unique=False)
