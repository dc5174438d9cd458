"""Bring a database's tables up to this release."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, NullPool, create_engine, func, select
from sqlalchemy.exc import DBAPIError

from quizdsp.store.database import Database, StorageError, cause_of

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the migrations inside the package; a checkout keeps them beside it.
MIGRATIONS = _PACKAGE / "migrations" if (_PACKAGE / "migrations").is_dir() else _PACKAGE.parent / "migrations"
_MIGRATION_LOCK = 0x71647370  # Any number, as long as every server uses the same one.
_LONGEST_MIGRATION_MS = 600_000
_OLDEST_SQLITE = (3, 35)  # The first with RETURNING.


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def upgrade(database: Database) -> None:
    """Run the missing migrations, all or none. A SQLite file is copied first."""
    if database.is_sqlite:
        _require_recent_sqlite()
    try:
        if database.is_sqlite:  # The usual engine would switch the journal mode of a file that is refused.
            with create_engine(database.url, poolclass=NullPool).connect() as onlooker:
                known_revision(onlooker, f"The database {database}")
        with database.engine.connect() as connection:
            if known_revision(connection, f"The database {database}") == _scripts().get_current_head():
                return
        with sole_migrator(database) as connection:
            # Asked again, because another server may have migrated while this one waited.
            revision = known_revision(connection, f"The database {database}")
            if revision is None and not database.is_sqlite:
                require_unicode(connection, database)
            if database.is_sqlite and revision not in (None, _scripts().get_current_head()):
                _keep_copy(database, f"{database}.revision-{revision}.backup")
            migrate(connection, "head")
    except DBAPIError as error:
        raise StorageError(f"Cannot open the database {database}: {cause_of(error)}.") from error


def migrate(connection: Connection, revision: str) -> None:
    command.upgrade(alembic_config(connection), revision)


def known_revision(connection: Connection, subject: str) -> str | None:
    """The last migration that was run, or None if there was none. One of a later release is refused."""
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision and revision not in {script.revision for script in _scripts().walk_revisions()}:
        raise StorageError(
            f"{subject} comes from a newer release of quizdsp, and was left untouched. "
            "Upgrade quizdsp to open it."
        )
    return revision


def require_unicode(connection: Connection, database: Database) -> None:
    """For a PostgreSQL database that is about to be given a site."""
    encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
    if encoding != "UTF8":
        raise StorageError(
            f"The database {database} has the encoding {encoding}, and quizdsp needs UTF8. "
            "Make one with: createdb --encoding=UTF8 --locale=C.UTF-8 --template=template0 NAME"
        )


@contextmanager
def sole_migrator(database: Database) -> Iterator[Connection]:
    """A transaction that other servers, starting at the same moment, wait for."""
    with database.engine.connect() as connection:
        connection.detach()  # Its settings must not return to the pool.
        if database.is_sqlite:
            # SQLite alters a table by dropping and remaking it, which would cascade to its children.
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {_LONGEST_MIGRATION_MS}")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.exec_driver_sql("SET lock_timeout = 0")
            connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        yield connection
        connection.commit()


def _require_recent_sqlite() -> None:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        found, needed = (".".join(map(str, each)) for each in (sqlite3.sqlite_version_info, _OLDEST_SQLITE))
        raise StorageError(
            f"This Python has SQLite {found}, and quizdsp needs {needed} or later. Install quizdsp in a "
            "Python that brings its own, such as one from `uv python install` or conda, or set "
            "QUIZDSP_DATABASE_URL to a PostgreSQL database."
        )


def _scripts() -> ScriptDirectory:
    return ScriptDirectory.from_config(alembic_config())


def _keep_copy(database: Database, target: str) -> None:
    """A copy that the disk cuts short must not pass for a backup, nor go on taking up the room."""
    try:
        with tempfile.TemporaryDirectory(dir=Path(target).parent, prefix=".quizdsp-") as scratch:
            draft = Path(scratch, "copy")
            draft.touch(mode=0o600)
            with closing(sqlite3.connect(str(database))) as source, closing(sqlite3.connect(draft)) as copy:
                source.backup(copy)
            draft.replace(target)
    except (sqlite3.Error, OSError) as error:
        raise StorageError(f"Cannot back up the database to {target} before upgrading: {error}.") from error
