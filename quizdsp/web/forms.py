"""Showing a form again after a service has refused it, with what was typed and what to change."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlencode

from flask import Response, after_this_request, g, request, url_for

from quizdsp.errors import QuizdspError
from quizdsp.web.errors import status_of
from quizdsp.web.safeguards.edits import StaleError

_TIME_FIELD = re.compile(r"^(\d{4}-\d\d-\d\d)T(?=\d\d:\d\d$)")
_LAST_PAGE = 1_000_000


@contextmanager
def refusals() -> Iterator[None]:
    """Catch a refusal, so that the view goes on to draw its form, which then shows the message."""
    try:
        yield
    except QuizdspError as error:
        status = status_of(error)
        if status not in (400, 409, 429):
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


def newer_value(field: str) -> str | None:
    """What someone else has put in a field, if the form was refused for that."""
    error = g.get("refusal")
    newer = error.newer.get(field) if isinstance(error, StaleError) else None
    return newer and _TIME_FIELD.sub(r"\1 ", newer)


def came_from() -> str:
    """The page that sent this request, if it is one of this site's."""
    referrer = request.referrer or ""
    return referrer if referrer.startswith(request.url_root) else url_for("home.index")


def page_number() -> int:
    return min(max(request.args.get("page", 1, type=int), 1), _LAST_PAGE)


def page_url(page: int) -> str:
    return url_with(page=page)


def url_with(**changes: object) -> str:
    """This page's address, with these arguments replaced or, for None, left out."""
    query = request.args.copy()
    for name, value in changes.items():
        query.setlist(name, [] if value is None else [str(value)])
    return f"{request.script_root}{request.path}?{urlencode(list(query.items(multi=True)))}"
