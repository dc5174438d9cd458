"""Merging two accounts: by an instructor who ticked them under People, or by an administrator."""

from collections import Counter
from collections.abc import Sequence

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from quizdsp.courses import merging
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import access, accounts, administration
from quizdsp.courses.people.lists.listing import Listing
from quizdsp.courses.planning.consequences import Consequence
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt
from quizdsp.store.models.courses import Course
from quizdsp.web import inputs, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.lists import acting
from quizdsp.web.safeguards import asking
from quizdsp.web.templating import percent

bp = Blueprint("merging", __name__)


@bp.route("/courses/<int:course_id>/people/merge", methods=["GET", "POST"])
@rules.course("instructor")
def in_course(course: Course) -> ResponseReturnValue:
    members = acting.ticked(Listing(course))
    if len(members) != 2:
        flash("To merge, tick exactly two people who are still in the course.", "info")
        return redirect(acting.list_url())
    return _merge([member.user for member in members], acting.list_url(), "teaching/page.html")


@bp.route("/admin/people/<int:user_id>/merge", methods=["GET", "POST"])
@rules.admin
def on_site(user_id: int) -> ResponseReturnValue:
    person = access.account_for_admin(db(), user(), user_id)
    other = administration.account_named(db(), request.values.get("other", ""))
    if other is None or other == person:
        flash("No other account has that login.", "error")
        return redirect(url_for("admin.person", user_id=user_id))
    return _merge([person, other], url_for("admin.people"), "layouts/admin.html")


def _merge(pair: Sequence[User], back: str, layout: str) -> ResponseReturnValue:
    if inputs.text("kept"):
        with refusals():
            kept, duplicate = pair if inputs.whole("kept") == pair[0].id else pair[::-1]
            if kept.id != inputs.whole("kept"):
                raise RefusedError("Choose the account to keep.")
            with writing(db()):
                moved = merging.merge(db(), user(), kept, duplicate)
                asking.require_agreement([_consequence(each, kept) for each in moved if each.replaces_a_mark])
            flash(f"Merged. {kept.name} logs in {f'as {kept.login}' if kept.login else 'from the LMS'}.")
            return redirect(back)
    ids = [person.id for person in pair]
    counted = select(Attempt.user_id).where(Attempt.user_id.in_(ids), Attempt.kind.in_(COUNTED_KINDS))
    return render_template(
        "entry/merge.html",
        layout=layout,
        pair=pair,
        back=back,
        attempts=Counter(db().scalars(counted)),
        unused=db().scalars(select(User.id).where(User.id.in_(ids), accounts.INVITED)).all(),
    )


def _consequence(moved: merging.MarkMoved, kept: User) -> Consequence:
    """The key has the marks in it, so that agreeing to them is no agreement to others."""
    first, second, merged = map(percent, (moved.kept, moved.duplicate, moved.merged))
    effect = f"For “{moved.quiz.title}” the two have {first} and {second}, which come to {merged}."
    return Consequence(f"merges:{moved.quiz.id}:{first}:{second}:{merged}", effect, [kept.name])
