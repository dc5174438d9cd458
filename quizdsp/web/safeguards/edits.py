"""Saving a form without undoing what was changed after its page was drawn.

A view names the form's fields and their stored values once, for the page and for the save:

    {% call ui.form(stored=fields) %}                 the page remembers what it showed
    with refusals(), edits.editing(fields_now, row):  the save compares that with what is stored by now

A field left alone takes the newer value. One that both sides changed is refused once, with the newer value
beside it. A request that does not say what it showed, as a program's does not, is saved as it is.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from flask import abort, flash, request
from werkzeug.datastructures import ImmutableMultiDict

from quizdsp.courses.errors import RefusedError
from quizdsp.store.database import lock, writing
from quizdsp.store.models.base import Base
from quizdsp.web.context import db

# By field name: what the box holds, a bool for a checkbox, or a list for several checkboxes of one name.
Fields = Mapping[str, object]

_SHOWN = "shown"


class StaleError(RefusedError):
    """A form would replace a change that its sender has not seen. `newer` has those values, by field."""

    def __init__(self, newer: Mapping[str, str]) -> None:
        super().__init__(
            "Nothing was saved, because this was changed after you opened the page. "
            "What you typed is still here. Check it against how things now stand, then send it again."
        )
        self.newer = newer


@contextmanager
def editing(stored: Callable[[], Fields], *rows: Base, together: bool = False) -> Iterator[None]:
    """A transaction that locks the rows, and in which `request.form` has taken in the newer changes.

    With `together`, the fields make sense only as a whole, like a mark and its comment, so any newer change
    is refused. They may then include facts that the form has no box for.
    """
    with writing(db()):
        for row in rows:
            lock(db(), row)
        kept_newer = _SHOWN in request.form and _merge(stored(), together)
        yield
    if kept_newer:
        flash("This had been changed since you opened the page. Those changes are kept too.", "info")


def shown(fields: Fields) -> str:
    """What a page remembers. One drawn again after a refusal still shows the values that it was sent."""
    sent = _sent_shown()
    return json.dumps({name: sent.get(name, _texts(value)) for name, value in fields.items()})


def was_sent(fields: Fields) -> bool:
    """Whether this request posted that form, so that a page drawn now shows it unsaved."""
    return not _sent_shown().keys().isdisjoint(fields)


def ticked(name: str, value: object, otherwise: bool) -> bool:
    """A browser sends nothing for an empty checkbox, so only `shown` tells that it was on the form."""
    return str(value) in request.form.getlist(name) if name in _sent_shown() else otherwise


def _merge(fields: Fields, together: bool) -> bool:
    """Bring `request.form` up to date, and say whether that took in anything."""
    before, form = _sent_shown(), request.form.copy()
    now = {name: _texts(value) for name, value in fields.items()}
    clashes, took_in = {}, False
    for name in before.keys() | now.keys():
        old, typed, newer = before.get(name, []), _texts(form.getlist(name)), now.get(name, [])
        is_ticks = isinstance(fields.get(name), bool | list)
        if newer == old or (newer == typed and (is_ticks or name in form)):
            continue
        if together or not (is_ticks or typed == old):
            clashes[name] = ", ".join(newer)
            continue
        unticked, added = set(old) - set(typed), set(typed) - set(old)
        form.poplist(name)
        form.update({name: sorted(set(newer) - unticked | added)})
        took_in = True
    form[_SHOWN] = json.dumps(now)
    request.form = ImmutableMultiDict(form)
    if clashes:
        raise StaleError(clashes)
    return took_in


def _texts(value: object) -> list[str]:
    """A value as a browser would send it, without the differences that mean nothing."""
    if isinstance(value, bool):
        return ["on"] if value else []
    items = value if isinstance(value, list) else [value]
    texts = (str(item).replace("\r\n", "\n").strip() for item in items if item is not None)
    return sorted(filter(None, texts))


def _sent_shown() -> dict[str, list[str]]:
    try:
        return {name: _texts(texts) for name, texts in json.loads(request.form.get(_SHOWN, "{}")).items()}
    except (ValueError, AttributeError, RecursionError):
        abort(400)
