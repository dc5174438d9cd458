"""${message}."""

import sqlalchemy as sa
from alembic import op
${imports if imports else ""}
revision = ${repr(up_revision)}
down_revision = ${repr(down_revision)}
% if "INTEGER" in (upgrades or ""):

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
% endif


def upgrade() -> None:
    ${"\n".join(line for line in (upgrades or "pass").splitlines() if "# ###" not in line).strip()}
