"""Acting on the people who were ticked in a list.

The list posts their ids to an action's view, which calls `act`. That first shows a page that names them and
asks for whatever the action needs, and makes the change when that page is sent.
"""

import hashlib
import re
from collections.abc import Callable, Sequence

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.people.lists import listing as lists
from quizdsp.courses.people.lists.listing import Listing
from quizdsp.store.models.courses import Membership
from quizdsp.web import inputs
from quizdsp.web.context import db
from quizdsp.web.forms import came_from, refusals
from quizdsp.web.safeguards import asking, edits

Members = Sequence[Membership]

_ID = re.compile(r"[0-9]{1,18}")
_MOST = 20_000


def act(
    listing: Listing,
    page: str,
    change: Callable[[Members], str],
    replaces: Callable[[Members], object] = len,
    **context: object,
) -> ResponseReturnValue:
    """`page` extends lists/action.html, and `change` returns what to tell whoever made it.

    `replaces` gives what the change would overwrite. If that, or who is on the list, is no longer what the
    page was drawn with, the change is refused once.
    """
    ids = [int(each) for each in _ID.findall(" ".join(request.form.getlist("people")))[:_MOST]]

    def ticked() -> Members:
        return lists.members(db(), listing, ids)

    def fields() -> edits.Fields:
        members = ticked()
        facts = repr([[member.user_id for member in members], replaces(members)])
        return {"ticked": hashlib.sha256(facts.encode()).hexdigest()}

    if not ticked():
        flash(
            "Those people are no longer on this list." if ids else "First tick the people to act on.", "info"
        )
        return redirect(_list_url())
    if inputs.text("confirmed"):
        with refusals():
            with asking.about(listing.course), edits.editing(fields, together=True):
                message = change(ticked())
            flash(message)
            return redirect(_list_url())
    return render_template(page, members=ticked(), fields=fields(), list_url=_list_url(), **context)


def _list_url() -> str:
    """The list that they were ticked in, with its filters."""
    sent = inputs.text("list_url") or came_from()
    is_ours = sent.startswith(request.url_root) and sent.isprintable() and sent != request.url
    return sent if is_ours else url_for("teaching.people.index")
