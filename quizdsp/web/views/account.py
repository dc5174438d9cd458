"""Getting an account, logging in and out, changing a name or password, and API tokens."""

import re

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf

from quizdsp.courses.entry import places
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.people import accounts, api_tokens, join_codes, links, membership, site
from quizdsp.courses.timing import secure_exams
from quizdsp.web import context, inputs, rules
from quizdsp.web.context import address, db, user
from quizdsp.web.forms import refusals

bp = Blueprint("account", __name__)
bp.context_processor(lambda: {"min_password_length": accounts.MIN_PASSWORD_LENGTH})

# Browsers read //host, /\host and anything with control characters between the slashes as another site.
_LOCAL_PATH = re.compile(r"/(?![/\\])[!-~]*")


def onward(wanted: str | None = None) -> ResponseReturnValue:
    """Go where the visitor was heading, or else to their courses or to practice."""
    wanted = wanted or request.args.get("next", "")
    if _LOCAL_PATH.fullmatch(wanted):
        return redirect(wanted)
    has_courses = user().is_admin or user().can_teach or membership.courses_of(db(), user())
    return redirect(url_for("student.courses" if has_courses else "practice.index"))


@bp.route("/login", methods=["GET", "POST"])
@rules.public
def log_in() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            context.log_in(accounts.log_in(db(), request.form["login"], request.form["password"], address()))
            return onward()
    return render_template("account/log_in.html")


@bp.post("/logout")
@rules.public
def log_out() -> ResponseReturnValue:
    context.log_out()
    flash("You are logged out.")
    return redirect(url_for("account.log_in"))


@bp.app_template_global()
def closed_to_newcomers() -> str:
    """Why nobody can sign up or join a course just now, if that is so. Said before a form is filled in."""
    try:
        secure_exams.require_none(db())
    except RefusedError as refusal:
        return str(refusal)
    return ""


@bp.get("/session")
@rules.public
def current_session() -> ResponseReturnValue:
    """Lets a page that has outlived its login carry on with one made in another tab."""
    person = context.visitor()
    return {"user": person and person.id, "csrf_token": generate_csrf()}


@bp.route("/signup", methods=["GET", "POST"])
@rules.public
def sign_up() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            code = request.form.get("join_code", "")
            if page := _place_page(code):
                return page
            context.log_in(accounts.sign_up(db(), **_new_account(), address=address(), join_code=code))
            flash("Your account is ready.")
            return onward()
    return render_template("account/sign_up.html", open_sign_up=site.load(db()).open_sign_up)


def _place_page(code: str) -> str | None:
    """For someone whom the course's roster already has, unless they have said that they are someone else."""
    if not code.strip():
        return None
    login = inputs.text("login")
    place = places.find(db(), join_codes.course_with(db(), code), login, inputs.text("name"))
    may_be_separate = accounts.find(db(), login) is None
    if place is None or (may_be_separate and inputs.text("separate")):
        return None
    return render_template(
        "entry/place.html",
        place=place,
        hint=places.address_hint(db(), place),
        can_email=places.can_email(db(), place),
        may_be_separate=may_be_separate,
    )


@bp.route("/setup/<token>", methods=["GET", "POST"])
@rules.public
def set_up(token: str) -> ResponseReturnValue:
    links.check_setup(db(), token)
    if request.method == "POST":
        with refusals():
            context.log_in(links.create_first_admin(db(), token, **_new_account()))
            flash("You are this site's administrator.")
            return onward()
    return render_template("account/set_up.html")


def _new_account() -> dict[str, str]:
    return {name: request.form[name] for name in ("login", "name", "password")}


@bp.route("/welcome/<token>", methods=["GET", "POST"])
@rules.public
def welcome(token: str) -> ResponseReturnValue:
    """An invitation and a password reset are the same: a one-time link to choose a password."""
    try:
        holder = links.holder(db(), token)
    except NotFoundError:
        return render_template("account/spent_link.html"), 404
    if request.method == "POST":
        with refusals():
            context.log_in(links.redeem(db(), token, request.form["password"]))
            flash("Your password is set.")
            return onward()
    return render_template("account/welcome.html", holder=holder)


@bp.route("/account", methods=["GET", "POST"])
@rules.signed_in
def settings() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            change = _change_password if "new" in request.form else _rename
            change()
            return redirect(url_for(".settings"))
    return _settings_page()


@bp.post("/account/tokens")
@rules.signed_in
def make_token() -> ResponseReturnValue:
    with refusals():
        if user().password_hash:
            accounts.confirm_password(db(), user(), inputs.text("password"))
        days, read_only = inputs.optional_whole("days"), "read_only" in request.form
        secret = api_tokens.issue(db(), user(), inputs.text("label"), days=days, read_only=read_only)
        return render_template("account/new_token.html", secret=secret)
    return _settings_page()


@bp.post("/account/tokens/<int:token_id>/revoke")
@rules.signed_in
def revoke_token(token_id: int) -> ResponseReturnValue:
    api_tokens.revoke(db(), user(), token_id)
    flash("The token is revoked.")
    return redirect(url_for(".settings"))


def _settings_page() -> str:
    tokens = api_tokens.of_user(db(), user())
    return render_template("account/settings.html", tokens=tokens, has_expired=api_tokens.has_expired)


def _rename() -> None:
    accounts.rename(db(), user(), request.form["name"])
    flash("Your name is changed.")


def _change_password() -> None:
    accounts.change_password(db(), user(), request.form["old"], request.form["new"])
    context.log_in(user())
    flash("Your password is changed, and your other devices are logged out.")
