"""The instance folder: one site's secret key and, by default, its database."""

import os
import secrets
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL

from quizdsp.store import DEFAULT_FOLDER as DEFAULT_FOLDER
from quizdsp.store import schema
from quizdsp.store.database import Database, StorageError

DATABASE_FILE = "quizdsp.sqlite3"
MOVED_SUFFIX = ".moved"
SECRET_KEY_FILE = "secret_key"
MIN_SECRET_KEY_LENGTH = 32


@dataclass(frozen=True)
class Instance:
    folder: Path
    secret_key: str = field(repr=False)
    database: Database


def open_instance(folder: Path, *, database_url: str | URL | None = None) -> Instance:
    """Open an instance, making its folder, secret key and tables if they are missing."""
    folder = folder.absolute()
    url = database_url or os.environ.get("QUIZDSP_DATABASE_URL")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not os.environ.get("QUIZDSP_SECRET_KEY") and not (folder / SECRET_KEY_FILE).exists():
            _write_secret_key(folder / SECRET_KEY_FILE)
        secret_key = read_secret_key(folder)
        if not url and not (folder / DATABASE_FILE).exists():
            _refuse_if_moved(folder)
            (folder / DATABASE_FILE).touch(mode=0o600)
    except FileExistsError as error:
        raise StorageError(f"Cannot use {folder} as the instance folder: it is a file.") from error
    except OSError as error:
        raise StorageError(f"Cannot write to the instance folder {folder}: {error.strerror}.") from error
    database = Database(url or sqlite_url(folder))
    try:
        schema.upgrade(database)
    except StorageError:
        database.close()
        raise
    return Instance(folder, secret_key, database)


def open_existing_instance(folder: Path) -> Instance:
    """Open an instance for a command that makes no sense on an empty one."""
    existing_database(folder).close()
    return open_instance(folder)


def database_of(folder: Path) -> Database:
    """An instance's database as it is, neither made nor migrated."""
    return Database(os.environ.get("QUIZDSP_DATABASE_URL") or sqlite_url(folder.absolute()))


def existing_database(folder: Path) -> Database:
    database = database_of(folder)
    if database.is_sqlite and not os.access(str(database), os.F_OK):
        _refuse_if_moved(folder)
        raise StorageError(
            f"There is no quizdsp database in {Path(str(database)).parent}. Name its folder with --instance."
        )
    return database


def sqlite_url(folder: Path) -> URL:
    return URL.create("sqlite", database=str(folder / DATABASE_FILE))


def read_secret_key(folder: Path) -> str:
    key, origin = os.environ.get("QUIZDSP_SECRET_KEY"), "QUIZDSP_SECRET_KEY"
    if not key:
        path = folder / SECRET_KEY_FILE
        try:
            key, origin = path.read_text(encoding="utf-8", errors="replace").strip(), str(path)
        except OSError as error:
            raise StorageError(
                f"Cannot read the secret key {path}: {error.strerror}. "
                "Name the site's folder with --instance, or set QUIZDSP_SECRET_KEY."
            ) from error
    if len(key) < MIN_SECRET_KEY_LENGTH:
        raise StorageError(f"The secret key in {origin} needs at least {MIN_SECRET_KEY_LENGTH} characters.")
    return key


def _refuse_if_moved(folder: Path) -> None:
    """A forgotten variable must not start an empty site, or back up one that is out of date."""
    if os.access(folder / (DATABASE_FILE + MOVED_SUFFIX), os.F_OK):
        raise StorageError(
            f"The site in {folder} has moved to PostgreSQL. Set QUIZDSP_DATABASE_URL to its new database."
        )


def _write_secret_key(path: Path) -> None:
    """The key appears whole or not at all, and of two servers starting together the first wins."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent, encoding="utf-8") as draft:
        draft.write(secrets.token_hex(32))
        draft.flush()
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except FileExistsError:
            return
        except OSError:  # A file system without hard links.
            path.touch(mode=0o600)
            draft.seek(0)
            path.write_bytes(os.read(draft.fileno(), 1024))
