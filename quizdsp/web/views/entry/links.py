"""Asking for a password link: for a forgotten password, for a place on a roster, or on someone's behalf."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.entry import outbox, places, relay
from quizdsp.courses.errors import NotFoundError
from quizdsp.courses.people import access, join_codes
from quizdsp.store.models.courses import Course
from quizdsp.web import inputs, rules
from quizdsp.web.context import address, db, user
from quizdsp.web.forms import came_from, refusals

bp = Blueprint("links", __name__)


@bp.app_template_global()
def sends_email() -> bool:
    return relay.load(db()) is not None


@bp.route("/login/forgotten", methods=["GET", "POST"])
@rules.public
def forgotten() -> ResponseReturnValue:
    if not sends_email():
        raise NotFoundError("This site sends no email. Ask your instructor for a password link.")
    if request.method == "POST":
        with refusals():
            outbox.ask_for_link(db(), inputs.text("login"), address())
            flash("If that account has an address, a link is on its way. If none comes, ask your instructor.")
            return redirect(url_for("account.log_in"))
    return render_template("entry/forgotten.html")


@bp.post("/signup/place")
@rules.public
def for_place() -> ResponseReturnValue:
    course = join_codes.course_with(db(), inputs.text("join_code"))
    place = places.find(db(), course, inputs.text("login"), inputs.text("name"))
    if place is None:
        flash("That place is already in use. Log in to it, or ask your instructor.", "warning")
    elif places.ask_for(db(), place, address()):
        flash(f"Your link is on its way to {places.address_hint(db(), place)}.")
    else:
        flash("Your instructor will see that you need your link. If it is urgent, tell them too.")
    return redirect(url_for("account.log_in"))


@bp.post("/courses/<int:course_id>/people/<int:user_id>/email")
@rules.course("instructor")
def for_member(course: Course, user_id: int) -> ResponseReturnValue:
    outbox.send_link(db(), access.member_of(db(), course.id, user_id).user)
    flash("Their link is on its way.")
    return redirect(came_from())


@bp.post("/admin/people/<int:user_id>/email")
@rules.admin
def for_account(user_id: int) -> ResponseReturnValue:
    outbox.send_link(db(), access.account_for_admin(db(), user(), user_id))
    flash("Their link is on its way.")
    return redirect(url_for("admin.person", user_id=user_id))
