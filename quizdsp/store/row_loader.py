"""Loading the few rows that every request needs, where setting up an ORM query costs more than running it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import Select, inspect
from sqlalchemy.orm import Mapper, QueryableAttribute, Session
from sqlalchemy.orm.attributes import instance_state

from quizdsp.store.models.base import Base
from quizdsp.store.prebuilt import Prebuilt

Row = TypeVar("Row", bound=Base)


class _Columns(NamedTuple):
    """Where one model's columns stand in a result."""

    mapper: Mapper[Any]
    names: list[str]
    place: slice
    key_places: list[int]
    unread: list[str]


class RowLoader(Generic[Row]):
    """A prebuilt query for one model, with the rows that these relationships lead to, one each.

    It gives what `joinedload` with `populate_existing` would: the session's own objects, read afresh.
    The columns in `later` are read only if something asks for them.
    """

    def __init__(
        self,
        query: Select[Row],
        *related: QueryableAttribute[Any],
        later: Collection[QueryableAttribute[Any]] = (),
    ) -> None:
        self._query, self._related, self._later = query, related, later

    def all(self, session: Session, values: Mapping[str, Any]) -> list[Row]:
        if session.info.get("writing"):
            session.flush()
        if not session.in_transaction():
            session.begin()  # So that a rollback expires these rows too.
        statement, models, links = self._built
        loaded = []
        for result in statement.rows(session, values):
            rows = [_adopt(session, model, result) for model in models]
            for (owner, name), target in zip(links, rows[1:], strict=True):
                if rows[owner] is not None:
                    vars(rows[owner])[name] = target
            loaded.append(rows[0])
        return loaded

    def first(self, session: Session, values: Mapping[str, Any]) -> Row | None:
        return next(iter(self.all(session, values)), None)

    @cached_property
    def _built(self) -> tuple[Prebuilt, list[_Columns], list[tuple[int, str]]]:
        """At first use, when every model is known. A link is its owner's place among them, and its name."""
        query, mappers = self._query, [inspect(self._query.column_descriptions[0]["entity"])]
        for link in self._related:
            query = query.outerjoin(link)
            mappers.append(link.property.mapper)
        models: list[_Columns] = []
        columns: list[Any] = []
        for mapper in mappers:
            unread = [column.key for column in self._later if column.parent is mapper]
            names = [name for name in mapper.column_attrs.keys() if name not in unread]  # noqa: SIM118
            keys = [len(columns) + names.index(column.name) for column in mapper.primary_key]
            models.append(
                _Columns(mapper, names, slice(len(columns), len(columns) + len(names)), keys, unread)
            )
            columns += [mapper.attrs[name].class_attribute.label(None) for name in names]
        links = [(mappers.index(link.parent.mapper), link.key) for link in self._related]
        return Prebuilt(query.with_only_columns(*columns, maintain_column_froms=True)), models, links


def note_inserted(session: Session, model: type[Row], values: Mapping[str, Any]) -> Row:
    """The session's object for a row that a prebuilt statement has just inserted with all these columns."""
    mapper = inspect(model)
    key = tuple(values[column.name] for column in mapper.primary_key)
    row: Row = _hold(session, mapper, key, values.items())
    return row


def _adopt(session: Session, model: _Columns, result: Sequence[Any]) -> Any:
    """The session's object for a model's columns, or None if an outer join found none."""
    key = tuple([result[place] for place in model.key_places])
    if key[0] is None:
        return None
    return _hold(session, model.mapper, key, zip(model.names, result[model.place], strict=True), model.unread)


def _hold(
    session: Session,
    mapper: Mapper[Any],
    key: tuple[Any, ...],
    values: Iterable[tuple[str, Any]],
    unread: Collection[str] = (),
) -> Any:
    """As the ORM's own loader does. `session.add` would search the row for changes and cascades."""
    identity = mapper.identity_key_from_primary_key(key)
    row = session.identity_map.get(identity)
    if row is None:
        row = mapper.class_manager.new_instance()
        state = instance_state(row)
        state.key, state.session_id = identity, session.hash_key
        session.identity_map.add(state)
    else:
        session.expire(row)
        state = instance_state(row)
        state.expired = False
    vars(row).update(values)
    state.expired_attributes = set(unread)
    return row
