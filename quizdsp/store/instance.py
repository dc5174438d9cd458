"""The instance folder: one site's secret key and, by default, its database."""

import os
import secrets
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL

from quizdsp.store import schema
from quizdsp.store.database import Database, StorageError

DEFAULT_FOLDER = Path("instance")
DATABASE_FILE = "quizdsp.sqlite3"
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
        secret_key = _secret_key(folder)
        if not url and not (folder / DATABASE_FILE).exists():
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
    if not os.environ.get("QUIZDSP_DATABASE_URL") and not os.access(folder / DATABASE_FILE, os.F_OK):
        raise StorageError(f"There is no quizdsp database in {folder}. Name its folder with --instance.")
    return open_instance(folder)


def sqlite_url(folder: Path) -> URL:
    return URL.create("sqlite", database=str(folder / DATABASE_FILE))


def _secret_key(folder: Path) -> str:
    key, origin = os.environ.get("QUIZDSP_SECRET_KEY"), "QUIZDSP_SECRET_KEY"
    if not key:
        path = folder / SECRET_KEY_FILE
        if not path.exists():
            _write_secret_key(path)
        key, origin = path.read_text(encoding="utf-8", errors="replace").strip(), str(path)
    if len(key) < MIN_SECRET_KEY_LENGTH:
        raise StorageError(f"The secret key in {origin} needs at least {MIN_SECRET_KEY_LENGTH} characters.")
    return key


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
