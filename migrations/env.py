"""Alembic's entry point. The caller supplies the connection and owns its transaction."""

from typing import Any, Literal

from alembic import context
from sqlalchemy import BigInteger, TypeDecorator

from quizdsp.store.models.base import Base


def render_item(kind: str, item: Any, _: object) -> str | Literal[False]:
    """Write plain SQLAlchemy types, so that a revision never depends on today's models."""
    if kind == "type" and isinstance(item, TypeDecorator):
        return f"sa.{item.impl_instance!r}"
    if kind == "type" and isinstance(item, BigInteger):
        return "INTEGER"
    return False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Base.metadata,
    render_as_batch=True,
    render_item=render_item,
)
with context.begin_transaction():
    context.run_migrations()
