"""SQLite connections for prebuilt statements, which take less time to run than the pool takes to lend one."""

import sqlite3
from collections.abc import Callable
from typing import TypeVar

from sqlalchemy import Engine, event

_Result = TypeVar("_Result")
_MOST_IDLE = 16


class Connections:
    """They are opened and set up by the engine, and closed whenever its own are."""

    def __init__(self, engine: Engine) -> None:
        self._engine, self._idle = engine, list[sqlite3.Connection]()
        event.listen(engine, "engine_disposed", self._close)

    def lend(self, work: Callable[[sqlite3.Connection], _Result]) -> _Result:
        """A transaction that `work` leaves open is rolled back."""
        idle = self._idle
        try:
            connection = idle.pop()
        except IndexError:
            connection = self._open()
        try:
            return work(connection)
        finally:
            if connection.in_transaction or idle is not self._idle or len(idle) >= _MOST_IDLE:
                connection.close()
            else:
                idle.append(connection)

    def _open(self) -> sqlite3.Connection:
        pooled = self._engine.raw_connection()
        connection = pooled.driver_connection
        assert isinstance(connection, sqlite3.Connection)
        pooled.detach()
        return connection

    def _close(self, _: Engine) -> None:
        idle, self._idle = self._idle, []
        while idle:
            idle.pop().close()
