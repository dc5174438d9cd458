"""Statements that every request of an exam runs, where SQLAlchemy would take longer than SQLite."""

import sqlite3
from collections import namedtuple
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from sqlalchemy import Engine, Select, Update
from sqlalchemy.dialects import sqlite
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

_SQLITE = sqlite.dialect()


class Prebuilt:
    """A SELECT of columns, or an UPDATE, compiled once. On SQLite it goes straight to the driver."""

    def __init__(self, statement: Select[*tuple[Any, ...]] | Update) -> None:
        self.statement = statement

    def rows(self, session: Session, values: Mapping[str, Any]) -> list[Any]:
        """Named tuples. As with `session.connection()`, nothing is flushed first."""
        engine = session.bind
        assert isinstance(engine, Engine)
        if engine.dialect.name != "sqlite":
            result = session.connection().execute(self.statement, values)
            return list(result) if result.returns_rows else []
        if session.in_transaction():
            return self.run(engine, session.connection().connection, values)
        borrowed = engine.raw_connection()
        try:
            return self.run(engine, borrowed, values)
        finally:
            borrowed.close()

    def first(self, session: Session, values: Mapping[str, Any]) -> Any:
        return next(iter(self.rows(session, values)), None)

    def run(self, engine: Engine, connection: Any, values: Mapping[str, Any]) -> list[Any]:
        """On a pooled SQLite connection."""
        sql, binders = self._compiled
        parameters = tuple(bind(values) for bind in binders)
        for listener in engine.dispatch.before_cursor_execute:
            listener(None, None, sql, parameters, None, False)
        try:
            found = connection.driver_connection.execute(sql, parameters).fetchall()
        except sqlite3.Error as error:
            raise DBAPIError.instance(sql, None, error, sqlite3.Error, hide_parameters=True) from error
        return list(map(self._as_row, found))

    @cached_property
    def _compiled(self) -> tuple[str, list[Callable[[Mapping[str, Any]], Any]]]:
        compiled = self.statement.compile(dialect=_SQLITE, column_keys=[])
        return compiled.string, [_binder(compiled.binds[name]) for name in compiled.positiontup or ()]

    @cached_property
    def _as_row(self) -> Callable[[tuple[Any, ...]], Any]:
        columns = self.statement.exported_columns
        named: Any = namedtuple("Row", columns.keys(), rename=True)  # type: ignore[misc]
        readers = [column.type.dialect_impl(_SQLITE).result_processor(_SQLITE, None) for column in columns]
        return lambda raw: named._make(
            [read(value) if read else value for read, value in zip(readers, raw, strict=True)]
        )


def _binder(parameter: Any) -> Callable[[Mapping[str, Any]], Any]:
    convert = parameter.type.dialect_impl(_SQLITE).bind_processor(_SQLITE) or (lambda value: value)
    if parameter.required:
        return lambda values: convert(values[parameter.key])
    constant = convert(parameter.effective_value)
    return lambda _: constant
