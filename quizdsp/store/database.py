"""Sessions that read without locking, and short write transactions.

SQLite and PostgreSQL behave alike here. Outside `writing`, each statement sees the latest committed data and
blocks nobody. Inside it, PostgreSQL lets writers overlap, so a service settles races with unique constraints,
conditional updates or `lock`.
"""

import logging
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any

from sqlalchemy import URL, ColumnElement, Engine, bindparam, create_engine, event, make_url, select, update
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError
from sqlalchemy.orm import Mapper, ORMExecuteState, Session, sessionmaker
from sqlalchemy.orm.attributes import instance_state

from quizdsp.extras import install_command
from quizdsp.store.errors import StorageError as StorageError
from quizdsp.store.errors import cause_of as cause_of
from quizdsp.store.models.base import Base
from quizdsp.store.prebuilt import Prebuilt, Step, run_steps
from quizdsp.store.writers import WriterQueue

LOCK_WAIT_SECONDS = 10.0
APPLICATION_NAME = "quizdsp"

_log = logging.getLogger(__name__)


class Database:
    """A SQLite or PostgreSQL database, shared by the threads of one process."""

    def __init__(self, url: str | URL, *, lock_wait: float = LOCK_WAIT_SECONDS) -> None:
        self.url = _parse_url(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.engine = (_sqlite_engine if self.is_sqlite else _postgres_engine)(self.url, lock_wait)
        self.writers = WriterQueue(self.engine, lock_wait)
        self.connections = self.writers.connections
        self._sessions = sessionmaker(self.engine, expire_on_commit=False, info={"database": self})
        event.listen(self._sessions, "before_flush", _require_writing)
        event.listen(self._sessions, "do_orm_execute", _require_writing_for_changes)

    def __str__(self) -> str:
        """For messages and logs, so without a password, wherever in the URL it stands."""
        return str(self.url.database) if self.is_sqlite else self.url.set(query={}).render_as_string()

    def session(self) -> Session:
        return self._sessions()

    def close(self) -> None:
        self.engine.dispose()
        self.writers.close()

    def empty_log(self) -> None:
        """Move all that SQLite's -wal file holds into the database's own, so that a copy of it is whole.

        SQLite does so when the last connection closes, but a fork or a thread may end with one open.
        """
        if not self.is_sqlite:
            return
        try:
            with self.engine.connect() as connection:
                held_up = connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar()
            cause = "another program is using it" if held_up else None
        except DBAPIError as error:
            cause = cause_of(error)
        if cause:
            _log.warning("The latest changes stay in %s-wal: %s. Keep it with the database.", self, cause)

    def share_with_forks(self) -> None:
        """Call just before forking: a connection must not cross into another process."""
        self.engine.dispose()
        self.writers.share_with_forks()

    def turn_to_write(self) -> AbstractContextManager[None]:
        return self.writers.turn() if self.is_sqlite else nullcontext()


@contextmanager
def writing(session: Session) -> Iterator[None]:
    """One durable transaction, all or nothing. A nested block joins the outer one."""
    if session.info.get("writing"):
        yield
        session.flush()
        return
    with _transaction(session) as database:
        if database.is_sqlite:
            session.connection().exec_driver_sql("BEGIN IMMEDIATE")
        yield


def write_one(session: Session, statement: Prebuilt, values: Mapping[str, Any]) -> list[Any]:
    """Run one statement that needs no other in its transaction: the cheapest durable write."""
    return write_steps(session, [Step(statement, values)])[0]


def write_steps(session: Session, steps: Sequence[Step]) -> list[list[Any]]:
    """A transaction worked out beforehand, which holds the write lock only while its statements run."""
    database: Database = session.info["database"]
    if not steps:
        return []
    if database.is_sqlite and not session.info.get("writing"):
        return database.writers.write(steps)
    with writing(session):
        return run_steps(steps, lambda step: step.statement.rows(session, step.values))


@contextmanager
def gathering(session: Session) -> Iterator[list[Step]]:
    """Collect what the block passes to `write_along`, for the caller to give to `write_steps`."""
    steps = session.info["gathered"] = list[Step]()
    try:
        yield steps
    finally:
        del session.info["gathered"]


def write_along(session: Session, statement: Prebuilt, values: Mapping[str, Any]) -> None:
    """Write as part of the caller's transaction, whether that is open or still being gathered."""
    if "gathered" in session.info:
        session.info["gathered"].append(Step(statement, values))
    else:
        write_one(session, statement, values)


def reread(session: Session, row: Base) -> None:
    """Read a row's columns again. The rows it is related to stay loaded."""
    _read_again(session, row, None)


def lock(session: Session, row: Base, *, shared: bool = False) -> None:
    """Read a row's columns again, and keep other writers off it until the `writing` block ends.

    To rule out deadlocks, take locks in the order course, quiz, attempt, mark.
    """
    _read_again(session, row, "read" if shared else "key_share")


def change(session: Session, row: Base, **columns: object) -> None:
    """Set a stored row's columns at once. A flush would take several times as long."""
    values = _key_of(row) | {f"new_{name}": value for name, value in columns.items()}
    session.flush()
    write_one(session, _setting(row.__mapper__, tuple(columns)), values)
    _note_stored(row, columns)


def insert_for(session: Session, model: type[Base]) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that has `on_conflict_do_nothing` and `on_conflict_do_update`."""
    return sqlite.insert(model) if session.info["database"].is_sqlite else postgresql.insert(model)


def _read_again(session: Session, row: Base, lock_mode: str | None) -> None:
    session.flush()
    names = row.__mapper__.column_attrs.keys()
    found = _by_key(row.__mapper__, lock_mode).first(session, _key_of(row))
    if found is None:
        session.refresh(row, names)  # Raises as SQLAlchemy does for a deleted row.
        return
    _note_stored(row, dict(zip(names, found, strict=True)))


def _note_stored(row: Base, columns: Mapping[str, object]) -> None:
    """Just after a flush, so there is no change of the session's own to overwrite."""
    vars(row).update(columns)
    instance_state(row).expired_attributes.difference_update(columns)


def _key_of(row: Base) -> dict[str, object]:
    return {f"key{place}": part for place, part in enumerate(instance_state(row).identity or ())}


def _has_key(mapper: Mapper[Any]) -> list[ColumnElement[bool]]:
    return [column == bindparam(f"key{place}") for place, column in enumerate(mapper.primary_key)]


@cache
def _setting(mapper: Mapper[Any], names: tuple[str, ...]) -> Prebuilt:
    new: dict[str, Any] = {name: bindparam(f"new_{name}") for name in names}
    return Prebuilt(update(mapper).where(*_has_key(mapper)).values(new))


@cache
def _by_key(mapper: Mapper[Any], lock_mode: str | None) -> Prebuilt:
    query = select(*(attribute.columns[0] for attribute in mapper.column_attrs)).where(*_has_key(mapper))
    if lock_mode:
        query = query.with_for_update(read=lock_mode == "read", key_share=lock_mode == "key_share")
    return Prebuilt(query)


@contextmanager
def _transaction(session: Session) -> Iterator[Database]:
    database: Database = session.info["database"]
    with database.turn_to_write():
        session.info["writing"] = True
        try:
            yield database
            session.commit()
        except BaseException as error:
            session.rollback()
            if isinstance(error, OperationalError):
                raise StorageError(f"Nothing was saved: {cause_of(error)}.") from error
            raise
        finally:
            session.info["writing"] = False


def _require_writing(session: Session, *_: object) -> None:
    if not session.info.get("writing"):
        raise RuntimeError("Changes to the database belong in a `with writing(session):` block.")


def _require_writing_for_changes(state: ORMExecuteState) -> None:
    if state.is_insert or state.is_update or state.is_delete:
        _require_writing(state.session)


def _parse_url(url: str | URL) -> URL:
    try:
        parsed = make_url(url)
    except (ArgumentError, ValueError):
        parsed = None
    if parsed and parsed.get_backend_name() in ("postgres", "postgresql"):
        return parsed.set(drivername="postgresql+psycopg")
    if parsed and parsed.drivername == "sqlite" and parsed.database not in (None, "", ":memory:"):
        return parsed
    raise StorageError("The database URL must look like sqlite:///FILE or postgresql://USER@HOST/NAME.")


def _sqlite_engine(url: URL, lock_wait: float) -> Engine:
    # With no isolation level the driver never begins a transaction by itself; `writing` does.
    engine = create_engine(
        url,
        connect_args={"timeout": lock_wait, "isolation_level": None},
        pool_size=16,
        max_overflow=-1,
        pool_use_lifo=True,
        hide_parameters=True,
    )
    event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, _: object) -> None:
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}").close()


def _postgres_engine(url: URL, lock_wait: float) -> Engine:
    try:
        engine = create_engine(
            url,
            connect_args={
                "connect_timeout": 10,
                "application_name": APPLICATION_NAME,
                "client_encoding": "utf8",
            },
            pool_size=10,
            max_overflow=20,
            pool_pre_ping=True,
            hide_parameters=True,
        )
    except ImportError as error:
        raise StorageError(
            f"PostgreSQL needs the postgres extra. Install it with: {install_command('postgres')}"
        ) from error

    @event.listens_for(engine, "connect")
    def limit_lock_wait(connection: Any, _: object) -> None:
        connection.execute("SELECT set_config('lock_timeout', %s, false)", [f"{lock_wait * 1000:.0f}"])
        connection.commit()

    return engine
