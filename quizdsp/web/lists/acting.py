"""Acting on the people who were ticked in a list.

The list posts their ids to an action's view, which calls `act`. That first shows a page that names them and
asks for whatever the action needs, and makes the change when that page is sent.
"""

import hashlib
import re
from collections.abc import Callable, Sequence

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses import validation
from quizdsp.courses.people.lists import listing as lists
from quizdsp.courses.people.lists.listing import Listing
from quizdsp.store.models.courses import Membership
from quizdsp.web import inputs
from quizdsp.web.context import db
from quizdsp.web.forms import came_from, refusals
from quizdsp.web.safeguards import asking, edits

Members = Sequence[Membership]

_ID = re.compile(r"[0-9]{1,18}")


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
    members = ticked(listing)

    def fields() -> edits.Fields:
        nonlocal members
        members = ticked(listing)  # As they are now, which for a change is under the course's lock.
        facts = repr([[member.user_id for member in members], replaces(members)])
        return {"ticked": hashlib.sha256(facts.encode()).hexdigest()}

    if not members:
        flash(
            "Those people are no longer on this list."
            if "people" in request.form
            else "First tick the people to act on.",
            "info",
        )
        return redirect(list_url())
    if inputs.text("confirmed"):
        with refusals():
            with asking.about(listing.course), edits.editing(fields, together=True):
                message = change(members)
            flash(message)
            return redirect(list_url())
    return render_template(page, fields=fields(), members=members, list_url=list_url(), **context)


def ticked(listing: Listing) -> Members:
    """Those who were ticked and are still on the list."""
    ids = _ID.findall(" ".join(request.form.getlist("people")))
    validation.within(len(ids), 0, lists.MOST_AT_ONCE, "people", "The number of people")
    return lists.members(db(), listing, [int(each) for each in ids])


def list_url() -> str:
    """The list that they were ticked in, with its filters."""
    sent = inputs.text("list_url") or came_from()
    is_ours = sent.startswith(request.url_root) and sent.isprintable() and sent != request.url
    return sent if is_ours else url_for("teaching.people.index")
