"""Long lists, a page at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, func, or_, select, true
from sqlalchemy.orm import Session

PAGE_SIZE = 100

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Page(Generic[_Item]):
    items: Sequence[_Item]
    number: int
    total: int
    size: int = PAGE_SIZE

    @property
    def last(self) -> int:
        return max(1, math.ceil(self.total / self.size))


def page_of(session: Session, query: Select[Any], number: int, size: int = PAGE_SIZE) -> Page[Any]:
    """A page of the query's first column. A number out of range gives the nearest page."""
    total = session.scalar(select(func.count()).select_from(query.order_by(None).subquery())) or 0
    number = nearest(number, total, size)
    return Page(session.scalars(query.limit(size).offset((number - 1) * size)).all(), number, total, size)


def nearest(number: int, total: int, size: int) -> int:
    """The page, of those that there are, nearest to this one."""
    return max(1, min(number, math.ceil(total / size)))


def matching(search: str, *columns: SQLColumnExpression[Any]) -> ColumnElement[bool]:
    """True where any of the columns contains the text, in either case."""
    text = search.strip()[:200]
    return or_(*(column.icontains(text, autoescape=True) for column in columns)) if text else true()
