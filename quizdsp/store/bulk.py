"""Large changes that keep no save waiting: SQLite has one writer, and a class may need it at any moment.

To add or change up to some 50,000 rows, all or nothing, work them out with no lock held and write them with
one statement, from `as_table` or by `update_rows`. For more, or to delete, let one short transaction decide
the matter, and do the rest with `in_slices` or `delete_in_slices`, on rows that nobody yet, or still, sees.
"""

import json
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from itertools import islice
from typing import Any, TypeVar

import sqlalchemy as sa
from sqlalchemy.orm import QueryableAttribute, Session

from quizdsp.store.database import writing
from quizdsp.store.models.base import Base, StorableText, storable

_Item = TypeVar("_Item")

# For an UPDATE or DELETE by many ids. SQLAlchemy would otherwise test each loaded row against every id.
FETCH_CHANGED = {"synchronize_session": "fetch"}

_SLICE_SECONDS = 0.05
_LARGEST_SLICE = 500


def as_table(
    session: Session, columns: Sequence[QueryableAttribute[Any]], rows: Iterable[Sequence[object]]
) -> sa.Subquery:
    """Rows to select from, named and typed as those columns are.

    They travel as one JSON value. With `executemany`, each row would wait for the interpreter in the lock.
    """
    dialect = session.get_bind().dialect
    on_sqlite = dialect.name == "sqlite"
    encoders = [
        column.type.dialect_impl(dialect).bind_processor(dialect)
        if on_sqlite or isinstance(column.type, StorableText)
        else None
        for column in columns
    ]
    encoded = [
        [encode(value) if encode else value for encode, value in zip(encoders, row, strict=True)]
        for row in rows
    ]
    text = sa.literal(storable(json.dumps(encoded, ensure_ascii=False, default=datetime.isoformat)))
    each = sa.func.json_each(text) if on_sqlite else sa.func.json_array_elements(sa.cast(text, sa.JSON))
    row = each.table_valued(sa.column("value", sa.JSON)).c.value
    cells = (
        sa.func.json_extract(row, f"$[{place}]", type_=column.type).label(column.key)
        if on_sqlite
        else sa.cast(row[place].as_string(), column.type).label(column.key)
        for place, column in enumerate(columns)
    )
    return sa.select(*cells).subquery()


def update_rows(session: Session, model: type[Base], rows: Sequence[Mapping[str, object]]) -> None:
    """In one statement. Each row has its primary key, and new values for the same other columns."""
    if not rows:
        return
    names, key = list(rows[0]), sa.inspect(model).primary_key
    new = as_table(session, [getattr(model, n) for n in names], ([row[n] for n in names] for row in rows))
    changed = [name for name in names if name not in {column.name for column in key}]
    statement = sa.update(model).where(*(column == new.c[column.name] for column in key))
    with writing(session):
        session.flush()
        session.connection().execute(statement.values({name: new.c[name] for name in changed}))
    expire_loaded(session, model)


def expire_loaded(session: Session, *models: type[Base]) -> None:
    """After a statement that went past the session, have it read these models' rows again when asked."""
    session.flush()
    for loaded in list(session.identity_map.values()):
        if isinstance(loaded, models):
            session.expire(loaded)


def in_slices(
    session: Session,
    items: Iterable[_Item],
    write: Callable[[list[_Item]], object],
    *,
    largest: int | None = None,
) -> None:
    """Call `write` on a few items at a time, each in a transaction of about 50 ms with a rest as long.

    Where items differ much in size, `largest` stops a run of small ones from leading to too many large ones.
    """
    remaining, size = iter(items), 1
    while chosen := list(islice(remaining, size)):
        began = time.monotonic()
        with writing(session):
            write(chosen)
        seconds = time.monotonic() - began
        size = max(1, size // 2) if seconds > _SLICE_SECONDS else min(2 * size, largest or _LARGEST_SLICE)
        if not session.info["writing"]:  # Inside the caller's transaction, a rest lets nobody in.
            time.sleep(min(seconds, _SLICE_SECONDS))


def delete_in_slices(
    session: Session, model: type[Base], *conditions: sa.ColumnElement[bool], largest: int | None = None
) -> None:
    """Delete the rows that meet the conditions, with all that cascades from them."""
    key = sa.inspect(model).primary_key
    doomed = sa.delete(model).where(*conditions)
    in_slices(
        session,
        [tuple(row) for row in session.execute(sa.select(*key).where(*conditions))],
        lambda keys: session.connection().execute(doomed.where(sa.tuple_(*key).in_(keys))),
        largest=largest,
    )
