"""Lists, a page at a time. Past the last page there are no items, so a loop that counts up ends."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from marshmallow import Schema

from quizdsp.courses.paging import PAGE_SIZE, Page
from quizdsp.web.api import fields

MAX_PAGE_SIZE = 500
_LAST_PAGE = 1_000_000

Query = Mapping[str, Any]


class PageQuery(fields.Request):
    page = fields.whole(low=1, high=_LAST_PAGE, default=1)
    per_page = fields.whole(low=1, high=MAX_PAGE_SIZE, default=PAGE_SIZE)


class _PageSchema(fields.Reply):
    page = fields.whole()
    per_page = fields.whole()
    total = fields.whole("Items on all pages together.")
    next_page = fields.whole("Null on the last page.", null=True)


def schema_for(item: type[Schema]) -> type[Schema]:
    name = f"{item.__name__.removesuffix('Schema')}PageSchema"
    return _PageSchema.from_dict({"items": fields.list_of(item)}, name=name)


def of_list(items: Sequence[Any], query: Query) -> dict[str, Any]:
    start = (query["page"] - 1) * query["per_page"]
    return _reply(items[start : start + query["per_page"]], len(items), query)


def of_page(
    page: Page[Any], query: Query, convert: Callable[[Sequence[Any]], Sequence[Any]] = list
) -> dict[str, Any]:
    """A service gives the nearest page to one that is out of range."""
    return _reply(convert(page.items) if page.number == query["page"] else [], page.total, query)


def _reply(items: Sequence[Any], total: int, query: Query) -> dict[str, Any]:
    number, size = query["page"], query["per_page"]
    following = number + 1 if number * size < total else None
    return {"items": items, "page": number, "per_page": size, "total": total, "next_page": following}
