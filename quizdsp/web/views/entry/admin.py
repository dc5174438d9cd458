"""Setting up campus sign-in and email. A secret's field is called `password`, so no page sends it back."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.entry import outbox, relay
from quizdsp.exchange import openid
from quizdsp.extras import install_command
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db
from quizdsp.web.forms import page_number, refusals
from quizdsp.web.safeguards import edits
from quizdsp.web.views.entry import campus

bp = Blueprint("admin", __name__, url_prefix="/admin")


@bp.route("/sign-in", methods=["GET", "POST"])
@navigation.entry("admin", "Sign-in", order=50)
@rules.admin
def sign_in() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            discovered = openid.discover(inputs.text("issuer"))
            with edits.editing(_provider_fields, together=True):
                name, client_id, secret = map(inputs.text, ("name", "client_id", "password"))
                openid.save(db(), name, client_id, secret, discovered)
            flash("Saved. Try it by connecting your own account, on your account’s page.")
            return redirect(url_for(".sign_in"))
    return render_template(
        "entry/provider.html",
        fields=_provider_fields(),
        redirect_uri=campus.redirect_uri(),
        install_command=None if openid.is_installed() else install_command("sso"),
    )


@bp.post("/sign-in/off")
@rules.admin
def sign_in_off() -> ResponseReturnValue:
    with edits.editing(_provider_fields, together=True):
        openid.switch_off(db())
    flash("Campus sign-in is off, and its secret is deleted.")
    return redirect(url_for(".sign_in"))


@bp.route("/email", methods=["GET", "POST"])
@navigation.entry("admin", "Email", order=60)
@rules.admin
def email() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            with edits.editing(_relay_fields, together=True):
                texts = {name: inputs.text(name) for name in vars(relay.Relay()) if name != "port"}
                relay.save(db(), relay.Relay(port=inputs.whole("port"), **texts))
                outbox.retry_all(db())
            flash("Saved. Send yourself a message to try it.")
            return redirect(url_for(".email"))
    return _email_page()


@bp.post("/email/trial")
@rules.admin
def try_email() -> ResponseReturnValue:
    with refusals():
        relay.send_trial(db(), inputs.text("to").strip())
        flash("The relay has accepted the message.")
        return redirect(url_for(".email"))
    return _email_page()


@bp.post("/email/retry")
@rules.admin
def retry_email() -> ResponseReturnValue:
    outbox.retry_all(db())
    flash("They will be tried again in a moment.")
    return redirect(url_for(".email"))


@bp.post("/email/off")
@rules.admin
def email_off() -> ResponseReturnValue:
    with edits.editing(_relay_fields, together=True):
        outbox.switch_off(db())
    flash("The site sends no email now, and the relay’s password is deleted.")
    return redirect(url_for(".email"))


def _provider_fields() -> edits.Fields:
    provider = openid.load(db()) or openid.Provider()
    return {name: getattr(provider, name) for name in ("name", "issuer", "client_id")}


def _relay_fields() -> edits.Fields:
    return {
        name: value for name, value in vars(relay.load(db()) or relay.Relay()).items() if name != "password"
    }


def _email_page() -> str:
    return render_template(
        "entry/relay.html", fields=_relay_fields(), page=outbox.unsent(db(), page_number())
    )
