"""Showing a form again after a service has refused it, with what was typed and what to change."""

from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlencode

from flask import Response, after_this_request, g, request

from quizdsp.errors import QuizdspError
from quizdsp.web.errors import status_of

_LAST_PAGE = 1_000_000


@contextmanager
def refusals() -> Iterator[None]:
    """Catch a refusal, so that the view goes on to draw its form, which then shows the message."""
    try:
        yield
    except QuizdspError as error:
        status = status_of(error)
        if status not in (400, 429):
            raise
        g.refusal = error

        @after_this_request
        def set_status(response: Response) -> Response:
            if response.status_code == 200:
                response.status_code = status
            return response


def sent(name: str, otherwise: object = None) -> object:
    return request.form.get(name, otherwise)


def take_refusal(field: str | None = None) -> str | None:
    """The refusal's message if it concerns that field, or any field for None. It is given only once."""
    error = g.get("refusal")
    if error is None or field not in (None, getattr(error, "field", None)):
        return None
    return str(g.pop("refusal"))


def page_number() -> int:
    return min(max(request.args.get("page", 1, type=int), 1), _LAST_PAGE)


def page_url(page: int) -> str:
    query = request.args.copy()
    query["page"] = str(page)
    return f"{request.script_root}{request.path}?{urlencode(list(query.items(multi=True)))}"
