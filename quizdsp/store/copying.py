"""Copying every row from one database to another, of either kind.

The tables are read from the database itself and not from the models, so any revision can be copied as it is.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from sqlalchemy import JSON, Connection, DateTime, MetaData, Row, Table, event, func, select, text
from sqlalchemy.engine.interfaces import ReflectedColumn
from sqlalchemy.schema import AddConstraint, DropConstraint

from quizdsp.store import schema
from quizdsp.store.database import Database, StorageError
from quizdsp.store.models.base import UtcTime

Progress = Callable[[int, int], None]

_BATCH_ROWS = 500
# Uploads and exports can be many megabytes each.
_BATCHES = {"course_files": 1, "papers": 1, "scan_pages": 20, "answer_pictures": 20}


@dataclass
class Tally:
    """A count and a checksum of rows that does not depend on their order, or on the kind of database."""

    rows: int = 0
    checksum: int = 0

    def add(self, rows: Iterable[Row[Any]]) -> None:
        for row in rows:
            # SQLite keeps no sign on a zero.
            values = [value + 0.0 if isinstance(value, float) else value for value in row]
            self.rows += 1
            self.checksum += int.from_bytes(hashlib.sha256(ascii(values).encode()).digest())


@contextmanager
def snapshot(database: Database) -> Iterator[Connection]:
    """A connection that sees one moment, however long it reads, and holds up no writer."""
    with database.engine.connect() as connection:
        if database.is_sqlite:
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


def tables_of(connection: Connection) -> dict[str, Table]:
    metadata = MetaData()
    event.listen(metadata, "column_reflect", _use_portable_type)
    metadata.reflect(connection)
    return {name: table for name, table in sorted(metadata.tables.items()) if name != "alembic_version"}


def tally(connection: Connection, table: Table) -> Tally:
    total = Tally()
    for rows in _batches(connection, table):
        total.add(rows)
    return total


def count_rows(connection: Connection, tables: Iterable[Table]) -> dict[str, int]:
    return {table.name: connection.scalar(select(func.count()).select_from(table)) or 0 for table in tables}


def copy(source: Connection, target: Connection, revision: str, progress: Progress) -> dict[str, int]:
    """Make the tables in an empty `schema.sole_migrator` transaction, fill them, and read each back."""
    schema.migrate(target, revision)
    tables = tables_of(target).values()
    counts = count_rows(source, tables)
    done, total = 0, sum(counts.values())
    with _foreign_keys_checked_last(target, tables):
        for table in tables:
            sent = Tally()
            for rows in _batches(source, table):
                target.execute(table.insert(), [row._asdict() for row in rows])
                sent.add(rows)
                done += len(rows)
                progress(done, total)
            if tally(target, table) != sent:
                raise StorageError(f"The copy of the table {table.name} differs from the original.")
            _carry_last_id(source, target, table)
    return counts


def require_sound(connection: Connection, subject: str) -> None:
    """Have SQLite check every page, index and reference of its file."""
    problem = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar_one()
    if problem != "ok":
        raise StorageError(f"{subject} is damaged: {' '.join(problem.split())}.")
    if orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise StorageError(f"{subject} is damaged: a row of {orphan.table} refers to one that is missing.")


def _use_portable_type(_: object, __: Table, column: ReflectedColumn) -> None:
    if isinstance(column["type"], DateTime):
        column["type"] = UtcTime()
    elif isinstance(column["type"], JSON):
        column["type"] = JSON(none_as_null=True)
    else:
        column["type"] = column["type"].as_generic()


def _batches(connection: Connection, table: Table) -> Iterator[Sequence[Row[Any]]]:
    size = _BATCHES.get(table.name, _BATCH_ROWS)
    with connection.execute(select(table).execution_options(yield_per=size)) as result:
        yield from result.partitions()


@contextmanager
def _foreign_keys_checked_last(target: Connection, tables: Iterable[Table]) -> Iterator[None]:
    """Rows may then arrive in any order, even where tables refer to themselves or to each other."""
    if target.dialect.name == "sqlite":  # A migrator's connection has the checks off.
        yield
        require_sound(target, "The copy")
        return
    keys = [key for table in tables for key in table.foreign_key_constraints]
    for key in keys:
        target.execute(DropConstraint(key))
    yield
    for key in keys:
        target.execute(AddConstraint(key))
    for table in tables:  # Without statistics, the first hour's queries would be planned for empty tables.
        target.exec_driver_sql(f"ANALYZE {target.dialect.identifier_preparer.format_table(table)}")


def _carry_last_id(source: Connection, target: Connection, table: Table) -> None:
    """Ids appear in addresses and cookies, so not even that of a deleted row may be given out again."""
    if (column := table.autoincrement_column) is None:
        return
    names = {"table": table.name, "column": column.name}
    if source.dialect.name == "sqlite":
        issued = "SELECT seq FROM sqlite_sequence WHERE name = :table"
    else:
        issued = "SELECT pg_sequence_last_value(pg_get_serial_sequence(:table, :column))"
    last = max(source.scalar(text(issued), names) or 0, target.scalar(select(func.max(column))) or 0)
    if not last:
        return
    if target.dialect.name == "sqlite":
        target.execute(text("DELETE FROM sqlite_sequence WHERE name = :table"), names)
        carry = "INSERT INTO sqlite_sequence VALUES (:table, :last)"
    else:
        carry = "SELECT setval(pg_get_serial_sequence(:table, :column), :last)"
    target.execute(text(carry), names | {"last": last})
