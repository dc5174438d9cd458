"""Loading the few rows that every request needs, where setting up an ORM query costs more than running it."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import Select, inspect
from sqlalchemy.orm import Mapper, QueryableAttribute, Session
from sqlalchemy.orm.attributes import instance_state, set_committed_value

from quizdsp.store.models.base import Base
from quizdsp.store.prebuilt import Prebuilt

Row = TypeVar("Row", bound=Base)


class _Columns(NamedTuple):
    """Where one model's columns stand in a result."""

    mapper: Mapper[Any]
    names: list[str]
    key_names: list[str]
    start: int


class RowLoader(Generic[Row]):
    """A prebuilt query for one model, with the rows that these relationships lead to, one each.

    It gives what `joinedload` with `populate_existing` would: the session's own objects, read afresh.
    """

    def __init__(self, query: Select[Row], *related: QueryableAttribute[Any]) -> None:
        self._query, self._related = query, related

    def all(self, session: Session, values: Mapping[str, Any]) -> list[Row]:
        if session.info.get("writing"):
            session.flush()
        session.connection()  # Begins the session's transaction, so that a rollback expires these rows too.
        statement, models = self._built
        loaded = []
        for result in statement.rows(session, values):
            rows = {model.mapper: _adopt(session, model, result) for model in models}
            for link, target in zip(self._related, models[1:], strict=True):
                if (owner := rows[link.parent.mapper]) is not None:
                    set_committed_value(owner, link.key, rows[target.mapper])
            loaded.append(rows[models[0].mapper])
        return loaded

    def first(self, session: Session, values: Mapping[str, Any]) -> Row | None:
        return next(iter(self.all(session, values)), None)

    @cached_property
    def _built(self) -> tuple[Prebuilt, list[_Columns]]:
        """At first use, when every model is known."""
        query, mappers = self._query, [inspect(self._query.column_descriptions[0]["entity"])]
        for link in self._related:
            query = query.outerjoin(link)
            mappers.append(link.property.mapper)
        models: list[_Columns] = []
        columns: list[Any] = []
        for mapper in mappers:
            key_names = [mapper.get_property_by_column(column).key for column in mapper.primary_key]
            models.append(_Columns(mapper, mapper.column_attrs.keys(), key_names, len(columns)))
            columns += [attribute.class_attribute.label(None) for attribute in mapper.column_attrs]
        return Prebuilt(query.with_only_columns(*columns, maintain_column_froms=True)), models


def note_inserted(session: Session, model: type[Row], values: Mapping[str, Any]) -> Row:
    """The session's object for a row that a prebuilt statement has just inserted with all these columns."""
    mapper = inspect(model)
    row: Row = _hold(session, mapper, tuple(values[column.name] for column in mapper.primary_key), values)
    return row


def _adopt(session: Session, model: _Columns, result: Sequence[Any]) -> Any:
    """The session's object for a model's columns, or None if an outer join found none."""
    values = dict(zip(model.names, result[model.start :], strict=False))
    key = tuple(values[name] for name in model.key_names)
    return None if key[0] is None else _hold(session, model.mapper, key, values)


def _hold(session: Session, mapper: Mapper[Any], key: tuple[Any, ...], values: Mapping[str, Any]) -> Any:
    identity = mapper.identity_key_from_primary_key(key)
    row = session.identity_map.get(identity)
    if row is None:
        row = mapper.class_manager.new_instance()
        vars(row).update(values)
        # As the ORM's own loader does. `session.add` would search the row for changes and cascades.
        state = instance_state(row)
        state.key, state.session_id = identity, session.hash_key
        session.identity_map.add(state)
    else:
        session.expire(row)
        for name, value in values.items():
            set_committed_value(row, name, value)
    return row
