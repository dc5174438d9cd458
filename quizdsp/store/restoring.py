"""Putting a site's data in place: from a backup, or from SQLite into PostgreSQL. Nothing is ever deleted."""

import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, inspect, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.schema import CreateSchema

from quizdsp.store import backups, copying, instance, schema
from quizdsp.store.backups import Contents, explained, sqlite_file
from quizdsp.store.copying import Progress
from quizdsp.store.database import APPLICATION_NAME, Database, StorageError
from quizdsp.store.instance import MOVED_SUFFIX, SECRET_KEY_FILE

_IN_USE = "The database {} is in use. Stop every quizdsp server that runs on it, then try again."
_OTHER_SERVERS = text(
    "SELECT count(*) FROM pg_stat_activity "
    "WHERE datname = current_database() AND application_name = :name AND pid <> pg_backend_pid()"
)
# A server that has just been stopped takes a moment to let go.
_PATIENCE_SECONDS = 1.0


@dataclass(frozen=True)
class Restored:
    """`kept` says where whatever was replaced can be found."""

    contents: Contents
    kept: list[str]


def restore(path: Path, folder: Path, progress: Progress) -> Restored:
    with closing(instance.database_of(folder)) as database, explained(f"Cannot restore to {database}"):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Beside the database, so that the last step is a rename.
        home = Path(str(database)).parent if database.is_sqlite else folder
        with tempfile.TemporaryDirectory(dir=home, prefix=".quizdsp-") as scratch:
            contents = backups.unpack(path, Path(scratch))
            attic = _unused(home / f"replaced-{backups.timestamp()}")
            if database.is_sqlite:
                kept = []
                _replace_file(Path(str(database)), contents.file, attic)
            else:
                kept = _replace_tables(database, contents, progress)
            if contents.secret_key:
                _replace_key(folder / SECRET_KEY_FILE, contents.secret_key, attic)
        return Restored(contents, [*kept, str(attic)] if attic.exists() else kept)


def move(source: Database, target: Database, progress: Progress) -> tuple[dict[str, int], Path]:
    """Copy a stopped SQLite site into an empty database. Gives the row counts and the file's new name."""
    if not source.is_sqlite:
        raise StorageError("This site is on PostgreSQL already: QUIZDSP_DATABASE_URL says so.")
    if target.is_sqlite:
        raise StorageError("The new database's URL must look like postgresql://USER@HOST/NAME.")
    file = Path(str(source))
    with explained(f"Cannot move to {target}"):
        with _sole_user(file) as old, schema.sole_migrator(target) as new:
            revision = backups.revision_of(old, f"The database {source}")
            copying.require_sound(old, f"The database {source}")
            schema.require_unicode(new, target)
            if inspect(new).get_table_names():
                raise StorageError(f"The database {target} has tables already. Move to a new, empty one.")
            rows = copying.copy(old, new, revision, progress)
        return rows, file.rename(_unused(file.with_name(file.name + MOVED_SUFFIX)))


@contextmanager
def _sole_user(file: Path) -> Iterator[Connection]:
    """Every open connection to a file in WAL mode holds a lock, so this fails while any server runs."""
    with closing(sqlite_file(file, lock_wait=_PATIENCE_SECONDS)) as database:
        try:
            with database.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA locking_mode = EXCLUSIVE")
                connection.exec_driver_sql("BEGIN EXCLUSIVE")
                yield connection
        except DBAPIError as error:
            if getattr(error.orig, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise StorageError(_IN_USE.format(file)) from error
            raise


def _replace_file(file: Path, new: Path, attic: Path) -> None:
    if file.exists():
        # A file too damaged to open is the usual reason to restore.
        with suppress(DBAPIError), _sole_user(file):
            pass
    backups.make_durable(new)
    # An old log left beside the new file would be played into it.
    for old in (file, Path(f"{file}-wal"), Path(f"{file}-shm")):
        _set_aside(old, attic)
    new.replace(file)


def _replace_tables(database: Database, contents: Contents, progress: Progress) -> list[str]:
    with (
        closing(sqlite_file(contents.file)) as backup,
        copying.snapshot(backup) as source,
        schema.sole_migrator(database) as target,
    ):
        schema.require_unicode(target, database)
        _require_no_servers(target, database)
        kept = _set_tables_aside(target, database)
        copying.copy(source, target, contents.revision, progress)
    return kept


def _require_no_servers(connection: Connection, database: Database) -> None:
    give_up_at = time.monotonic() + _PATIENCE_SECONDS
    while connection.scalar(_OTHER_SERVERS, {"name": APPLICATION_NAME}):
        if time.monotonic() > give_up_at:
            raise StorageError(_IN_USE.format(database))
        time.sleep(0.1)
        connection.exec_driver_sql("SELECT pg_stat_clear_snapshot()")


def _set_tables_aside(connection: Connection, database: Database) -> list[str]:
    inspector = inspect(connection)
    names = inspector.get_table_names()
    if not names:
        return []
    if not {"alembic_version", "attempts", "template_versions"} <= set(names):
        raise StorageError(f"The database {database} holds another program's tables. Use a new, empty one.")
    attic = "replaced_" + backups.timestamp().replace("-", "_")
    while attic in inspector.get_schema_names():
        attic += "_"
    connection.execute(CreateSchema(attic))
    for name in map(connection.dialect.identifier_preparer.quote, names):
        connection.exec_driver_sql(f"ALTER TABLE {name} SET SCHEMA {attic}")
    return [f"the schema {attic}"]


def _replace_key(path: Path, key: str, attic: Path) -> None:
    if path.exists() and path.read_bytes().strip() == key.encode():
        return
    _set_aside(path, attic)
    path.touch(mode=0o600)
    path.write_text(key, encoding="utf-8")
    backups.make_durable(path)


def _set_aside(path: Path, attic: Path) -> None:
    if path.exists():
        attic.mkdir(mode=0o700, exist_ok=True)
        shutil.move(path, attic / path.name)


def _unused(path: Path) -> Path:
    while path.exists():
        path = path.with_name(path.name + "_")
    return path
