"""A backup: one zip file with the secret key, a SQLite file of every row, and a manifest to check them by.

It has the same form whichever database it came from, and can be restored to either.
"""

import hashlib
import json
import os
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection
from sqlalchemy.exc import DBAPIError

from quizdsp.store import clock, copying, instance, schema
from quizdsp.store.copying import Progress
from quizdsp.store.database import Database, StorageError, cause_of
from quizdsp.store.instance import DATABASE_FILE, SECRET_KEY_FILE

FORMAT = 1
MANIFEST = "manifest.json"
_SQLITE_HEADER = b"SQLite format 3\0"
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, RuntimeError)


@dataclass(frozen=True)
class Contents:
    """A backup, unpacked and checked. A bare SQLite file brings no key."""

    file: Path
    revision: str
    rows: dict[str, int]
    secret_key: str | None = field(repr=False)


def timestamp() -> str:
    return f"{clock.now():%Y%m%d-%H%M%S}"


@contextmanager
def explained(failure: str) -> Iterator[None]:
    """Turn a failure of the disk or the database into one line."""
    try:
        yield
    except DBAPIError as error:
        raise StorageError(f"{failure}: {cause_of(error)}.") from error
    except OSError as error:
        raise StorageError(f"{failure}: {error.strerror or error}.") from error


def revision_of(connection: Connection, subject: str) -> str:
    revision = schema.known_revision(connection, subject)
    if revision is None:
        raise StorageError(f"{subject} holds no quizdsp site.")
    return revision


def sqlite_file(path: Path, **options: float) -> Database:
    return Database(URL.create("sqlite", database=str(path)), **options)


def create(folder: Path, path: Path, release: str, progress: Progress) -> dict[str, int]:
    """Back up one moment of an instance without stopping or migrating it. Gives each table's row count."""
    with closing(instance.existing_database(folder)) as database, explained(f"Cannot back up to {path}"):
        key = instance.read_secret_key(folder)
        if path.exists():
            raise StorageError(f"{path} already exists. Choose another name, or name only the folder.")
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".quizdsp-") as scratch:
            file, draft = Path(scratch, DATABASE_FILE), Path(scratch, "backup.zip")
            _take_snapshot(database, file, progress)
            contents = _checked(file, key, f"The database {database}")
            _pack(contents, key, release, draft)
            draft.replace(path)
    return contents.rows


def unpack(path: Path, scratch: Path) -> Contents:
    """Check a backup, or the copy made before an upgrade, and leave its database in `scratch`."""
    file, subject = scratch / DATABASE_FILE, f"The backup {path}"
    with explained(f"Cannot unpack the backup {path}"):
        with path.open("rb") as stream:
            is_bare = stream.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER
        if is_bare:
            _copy_bare(path, file)
            return _checked(file, None, subject)
        try:
            with zipfile.ZipFile(path) as archive:
                key = _extract(archive, file, subject)
        except _UNREADABLE as error:
            raise StorageError(f"{path} is damaged, or is not a quizdsp backup.") from error
        return _checked(file, key, subject)


def make_durable(path: Path) -> None:
    """Keep a new file private, and wait until it is on the disk."""
    path.chmod(0o600)
    with path.open("r+b") as stream:
        os.fsync(stream.fileno())


def _take_snapshot(database: Database, file: Path, progress: Progress) -> None:
    if database.is_sqlite:
        with database.engine.connect() as connection:
            revision_of(connection, f"The database {database}")
            connection.exec_driver_sql("VACUUM INTO ?", (str(file),))
        return
    with copying.snapshot(database) as source, closing(sqlite_file(file)) as copy:
        revision = revision_of(source, f"The database {database}")
        with schema.sole_migrator(copy) as target:
            copying.copy(source, target, revision, progress)


def _checked(file: Path, key: str | None, subject: str) -> Contents:
    with closing(sqlite_file(file)) as database, database.engine.connect() as connection:
        revision = revision_of(connection, subject)
        copying.require_sound(connection, subject)
        rows = copying.count_rows(connection, copying.tables_of(connection).values())
    return Contents(file, revision, rows, key)


def _pack(contents: Contents, key: str, release: str, path: Path) -> None:
    manifest = {
        "format": FORMAT,
        "release": release,
        "revision": contents.revision,
        "made_at": clock.now().isoformat(timespec="seconds"),
        "sha256": _digest(contents.file),
        "rows": contents.rows,
    }
    # The lightest compression, since an exam may be running on the same processor.
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(MANIFEST, json.dumps(manifest, indent=2))
        archive.writestr(SECRET_KEY_FILE, key)
        archive.write(contents.file, DATABASE_FILE)
    make_durable(path)


def _extract(archive: zipfile.ZipFile, file: Path, subject: str) -> str:
    manifest: dict[str, Any] = json.loads(archive.read(MANIFEST))
    if manifest["format"] > FORMAT:
        raise StorageError(f"{subject} comes from a newer release of quizdsp. Upgrade quizdsp to open it.")
    with archive.open(DATABASE_FILE) as packed, file.open("wb") as unpacked:
        shutil.copyfileobj(packed, unpacked)
    if _digest(file) != manifest["sha256"]:
        raise StorageError(f"{subject} is damaged: its database does not match its checksum.")
    return archive.read(SECRET_KEY_FILE).decode()


def _copy_bare(path: Path, file: Path) -> None:
    """A file copied from a server that crashed has its newest answers in the log beside it."""
    shutil.copyfile(path, file)
    if Path(f"{path}-wal").exists():
        shutil.copyfile(f"{path}-wal", f"{file}-wal")


def _digest(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
