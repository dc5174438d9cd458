"""Statements that every request of an exam runs, where SQLAlchemy would take longer than SQLite."""

import sqlite3
from collections import namedtuple
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple, Self

from sqlalchemy import Delete, Engine, Insert, Select, Update, inspect
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from quizdsp.store.models.base import Base

Statement = Select[*tuple[Any, ...]] | Update | Insert | Delete

_SQLITE = sqlite.dialect()
_ROWS_AT_ONCE = 500  # SQLite takes 32,766 values in a statement.


class Prebuilt:
    """A SELECT of columns, an UPDATE, a DELETE, or an INSERT that is given every column, compiled once.

    On SQLite it goes straight to the driver.
    """

    def __init__(self, statement: Statement, on_postgres: Statement | None = None) -> None:
        self.statement = statement
        self._on_postgres = statement if on_postgres is None else on_postgres

    @classmethod
    def adding_new(cls, model: type[Base]) -> Self:
        """An INSERT that passes over a row that is there already."""
        return cls(*(dialect.insert(model).on_conflict_do_nothing() for dialect in (sqlite, postgresql)))

    @classmethod
    def replacing(cls, model: type[Base]) -> Self:
        """An INSERT that overwrites the row with the same primary key."""
        key = inspect(model).primary_key
        inserts = sqlite.insert(model), postgresql.insert(model)
        return cls(*(row.on_conflict_do_update(index_elements=key, set_=row.excluded) for row in inserts))

    def rows(self, session: Session, values: Mapping[str, Any]) -> list[Any]:
        """Named tuples. As with `session.connection()`, nothing is flushed first."""
        engine = session.bind
        assert isinstance(engine, Engine)
        if engine.dialect.name != "sqlite":
            result = session.connection().execute(self._on_postgres, values)
            return list(result) if result.returns_rows else []
        if session.info.get("writing"):
            return self.run(engine, session.connection().connection, values)
        found: list[Any] = session.info["database"].connections.lend(
            lambda lent: self.run(engine, lent, values)
        )
        return found

    def first(self, session: Session, values: Mapping[str, Any]) -> Any:
        return next(iter(self.rows(session, values)), None)

    def run(self, engine: Engine, connection: Any, values: Mapping[str, Any]) -> list[Any]:
        """On a SQLite connection: the pool's, or the driver's own."""
        sql, binders = self._compiled
        return self._execute(engine, connection, sql, tuple([bind(values) for bind in binders]))

    def insert_one(self, session: Session, row: Mapping[str, Any]) -> Any:
        """Like `insert_all`, and gives what the statement returns, if anything."""
        return self.first(session, {**self._defaults(), **row} if session.info["database"].is_sqlite else row)

    def insert_all(self, session: Session, rows: Sequence[Mapping[str, Any]]) -> None:
        """Inside a `writing` block. Columns that are left out get their defaults.

        On SQLite many rows go in one statement, since between two, other threads take the interpreter.
        """
        engine, connection = session.get_bind().engine, session.connection()
        (sql, binders), defaults = self._compiled, self._defaults()
        one = f"({', '.join('?' * len(binders))})"
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            some = rows[start : start + _ROWS_AT_ONCE]
            if engine.dialect.name == "sqlite":
                parameters = tuple(
                    [bind(row) for row in [{**defaults, **r} for r in some] for bind in binders]
                )
                many = sql.replace(one, ", ".join([one] * len(some)))
                self._execute(engine, connection.connection, many, parameters)
            else:
                connection.execute(self._on_postgres, some)

    def _defaults(self) -> dict[str, Any]:
        return {
            name: its and (its.arg(None) if its.is_callable else its.arg) for name, its in self._given.items()
        }

    @cached_property
    def _given(self) -> dict[str, Any]:
        assert isinstance(self.statement, Insert)
        return {column.key: column.default for column in self.statement.table.columns}

    def _execute(self, engine: Engine, connection: Any, sql: str, parameters: tuple[Any, ...]) -> list[Any]:
        for listener in engine.dispatch.before_cursor_execute:
            listener(None, None, sql, parameters, None, False)
        try:
            found = getattr(connection, "driver_connection", connection).execute(sql, parameters).fetchall()
        except sqlite3.Error as error:
            raise DBAPIError.instance(sql, None, error, sqlite3.Error, hide_parameters=True) from error
        return list(map(self._as_row, found))

    @cached_property
    def _compiled(self) -> tuple[str, list[Callable[[Mapping[str, Any]], Any]]]:
        given = self.statement.table.columns.keys() if isinstance(self.statement, Insert) else []
        compiled = self.statement.compile(dialect=_SQLITE, column_keys=given)
        return compiled.string, [_binder(compiled.binds[name]) for name in compiled.positiontup or ()]

    @cached_property
    def _as_row(self) -> Callable[[tuple[Any, ...]], Any]:
        columns = self.statement.exported_columns
        named: Any = namedtuple("Row", map(str, columns.keys()), rename=True)  # type: ignore[misc]
        readers = [column.type.dialect_impl(_SQLITE).result_processor(_SQLITE, None) for column in columns]
        converted = [(place, read) for place, read in enumerate(readers) if read]

        def as_row(raw: tuple[Any, ...]) -> Any:
            row = list(raw)
            for place, read in converted:
                if row[place] is not None:
                    row[place] = read(row[place])
            return tuple.__new__(named, row)

        return as_row


class Step(NamedTuple):
    """One statement of a transaction. If a `guard` returns no row, the later steps are left out."""

    statement: Prebuilt
    values: Mapping[str, Any]
    guard: bool = False


def run_steps(steps: Sequence[Step], run: Callable[[Step], list[Any]]) -> list[list[Any]]:
    """The rows of each step, which are none for one that was left out."""
    found: list[list[Any]] = [[] for _ in steps]
    for place, step in enumerate(steps):
        found[place] = run(step)
        if step.guard and not found[place]:
            break
    return found


def _binder(parameter: Any) -> Callable[[Mapping[str, Any]], Any]:
    convert, key = parameter.type.dialect_impl(_SQLITE).bind_processor(_SQLITE), parameter.key
    if parameter.required:
        return (lambda values: convert(values[key])) if convert else itemgetter(key)
    constant = convert(parameter.effective_value) if convert else parameter.effective_value
    return lambda _: constant
