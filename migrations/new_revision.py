"""Write a revision for whatever the models have gained: python -m migrations.new_revision "Add badges"."""

import subprocess
import sys
import tempfile
from pathlib import Path

from alembic import command
from alembic.script import ScriptDirectory

from quizdsp.store import schema
from quizdsp.store.database import Database
from quizdsp.store.instance import sqlite_url


def write_revision(message: str) -> None:
    head = ScriptDirectory.from_config(schema.alembic_config()).get_current_head()
    revision = f"{int(head or 0) + 1:04}"
    with tempfile.TemporaryDirectory() as folder:
        database = Database(sqlite_url(Path(folder)))
        schema.upgrade(database)
        with database.engine.connect() as connection:
            command.revision(schema.alembic_config(connection), message, autogenerate=True, rev_id=revision)
        database.close()
    (path,) = (schema.MIGRATIONS / "versions").glob(f"{revision}_*.py")
    for step in (["check", "--fix-only"], ["format"]):
        subprocess.run([sys.executable, "-m", "ruff", *step, "--quiet", path], check=True)


if __name__ == "__main__":
    write_revision(" ".join(sys.argv[1:]) or sys.exit(__doc__))
