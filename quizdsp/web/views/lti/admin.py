"""Registering an LMS, and replacing the key with which the site signs."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.exchange.lti import extra, people, platforms, registration, tool_keys, transport
from quizdsp.extras import install_command
from quizdsp.store.models.lti import LtiPlatform
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db
from quizdsp.web.forms import refusals
from quizdsp.web.safeguards import edits
from quizdsp.web.views.lti import protocol

bp = Blueprint("admin", __name__, url_prefix="/admin/lti")


@bp.get("/")
@navigation.entry("admin", "LMS", order=40)
@rules.admin
def index() -> ResponseReturnValue:
    keys, urls = tool_keys.published(db()) if extra.is_installed() else [], protocol.addresses()
    return render_template(
        "lti/platforms.html",
        platforms=platforms.registered(db()),
        urls=urls,
        reachable=transport.origin_of(urls["launch"]) is not None,
        keys=keys,
        signing=keys and tool_keys.signing(keys),
        install_command=install_command("lti"),
    )


@bp.route("/new", methods=["GET", "POST"])
@rules.admin
def register() -> ResponseReturnValue:
    return _form(None)


@bp.route("/invite", methods=["GET", "POST"])
@rules.admin
def invite() -> ResponseReturnValue:
    link = None
    if request.method == "POST":
        with refusals():
            token = registration.invite(db(), inputs.text("name"), inputs.text("addresses"))
            link = url_for("lti.registration.register", invitation=token, _external=True)
    return render_template("lti/invite.html", link=link, days=registration.INVITATION_LIFETIME.days)


@bp.route("/<int:platform_id>", methods=["GET", "POST"])
@rules.admin
def edit(platform_id: int) -> ResponseReturnValue:
    return _form(platforms.load(db(), platform_id))


@bp.post("/<int:platform_id>/remove")
@rules.admin
def remove(platform_id: int) -> ResponseReturnValue:
    platforms.remove(db(), platforms.load(db(), platform_id))
    flash("The LMS is removed. Its courses, accounts and marks are still here.")
    return redirect(url_for(".index"))


@bp.post("/<int:platform_id>/disconnect")
@rules.admin
def disconnect(platform_id: int) -> ResponseReturnValue:
    platform = platforms.load(db(), platform_id)
    with refusals():
        person = people.disconnect(db(), platform, inputs.text("login"))
        flash(f"{person.name}’s account is disconnected and logged out.")
        return redirect(url_for(".edit", platform_id=platform.id))
    return render_template("lti/platform.html", platform=platform, fields=_fields(platform))


@bp.post("/key")
@rules.admin
def replace_key() -> ResponseReturnValue:
    tool_keys.rotate(db(), at_once="at_once" in request.form)
    flash("There is a new key.")
    return redirect(url_for(".index"))


def _form(platform: LtiPlatform | None) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            with edits.editing(lambda: _fields(platform), *filter(None, [platform])):
                platforms.save(db(), platform, request.form)
            flash("Saved.")
            return redirect(url_for(".index"))
    return render_template("lti/platform.html", platform=platform, fields=_fields(platform))


def _fields(platform: LtiPlatform | None) -> edits.Fields:
    lines = ("name", "issuer", "client_id", "auth_url", "token_url", "keys_url", "audience")
    return {
        **{name: getattr(platform, name, None) for name in lines},
        **{name: "\n".join(getattr(platform, name, [])) for name in ("addresses", "deployment_ids")},
        "enabled": platform is None or platform.enabled,
    }
