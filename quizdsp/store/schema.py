"""Bring a database's tables up to this release."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select
from sqlalchemy.exc import DBAPIError

from quizdsp.store.database import Database, StorageError, cause_of

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the migrations inside the package; a checkout keeps them beside it.
MIGRATIONS = _PACKAGE / "migrations" if (_PACKAGE / "migrations").is_dir() else _PACKAGE.parent / "migrations"
_MIGRATION_LOCK = 0x71647370  # Any number, as long as every server uses the same one.


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def upgrade(database: Database) -> None:
    """Run the missing migrations, all or none. A SQLite file is copied first."""
    try:
        with database.engine.connect() as connection:
            revision = MigrationContext.configure(connection).get_current_revision()
        if _is_current(database, revision):
            return
        if revision and database.is_sqlite:
            _keep_copy(database, revision)
        with _sole_migrator(database) as connection:
            command.upgrade(alembic_config(connection), "head")
    except DBAPIError as error:
        raise StorageError(f"Cannot open the database {database}: {cause_of(error)}.") from error


def _is_current(database: Database, revision: str | None) -> bool:
    scripts = ScriptDirectory.from_config(alembic_config())
    if revision and revision not in {script.revision for script in scripts.walk_revisions()}:
        raise StorageError(
            f"The database {database} comes from a newer release of quizdsp, and was left untouched. "
            "Upgrade quizdsp to open it."
        )
    return revision == scripts.get_current_head()


def _keep_copy(database: Database, revision: str) -> None:
    target = f"{database}.revision-{revision}.backup"
    try:
        with closing(sqlite3.connect(str(database))) as source, closing(sqlite3.connect(target)) as copy:
            Path(target).chmod(0o600)
            source.backup(copy)
    except (sqlite3.Error, OSError) as error:
        raise StorageError(f"Cannot back up the database to {target} before upgrading: {error}.") from error


@contextmanager
def _sole_migrator(database: Database) -> Iterator[Connection]:
    """A transaction that other servers, starting at the same moment, wait for."""
    with database.engine.connect() as connection:
        connection.detach()  # Its settings must not return to the pool.
        if database.is_sqlite:
            # SQLite alters a table by dropping and remaking it, which would cascade to its children.
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.exec_driver_sql("SET lock_timeout = 0")
            connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        yield connection
        connection.commit()
