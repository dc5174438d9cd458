"""Campus sign-in: going to the provider, coming back, and connecting an account that is already in use."""

from typing import Any

from flask import Blueprint, current_app, flash, redirect, render_template, request, url_for
from flask import session as cookie
from flask.typing import ResponseReturnValue

from quizdsp.courses.entry import campus
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.people import access, accounts
from quizdsp.exchange import openid
from quizdsp.store.models.accounts import User
from quizdsp.web import context, inputs, rules
from quizdsp.web.context import address, db, user
from quizdsp.web.views import account

bp = Blueprint("campus", __name__)

_BEGUN = "campus"
# A cookie holds 4 kB, which is shared among the tabs that may be at the provider at once.
_TABS, _LONGEST_ARGUMENT = 3, 300


@bp.app_template_global()
def campus_name() -> str | None:
    """What the site's campus sign-in is called, if it has one."""
    provider = openid.in_use(db())
    return provider.name if provider else None


@bp.app_template_global()
def campus_address(person: User) -> str | None:
    provider = openid.load(db())
    return campus.address_of(db(), person, provider.issuer) if provider else None


def redirect_uri() -> str:
    return url_for("entry.campus.finish", _external=True)


@bp.get("/login/campus")
@rules.public
def begin() -> ResponseReturnValue:
    """A link, since the content security policy lets no form lead to another site."""
    return redirect(
        _begin(**{name: request.args.get(name, "")[:_LONGEST_ARGUMENT] for name in ("next", "code")})
    )


@bp.post("/account/campus")
@rules.signed_in
def connect() -> ResponseReturnValue:
    """With their password, so that whoever finds a computer logged in cannot give themselves a way back."""
    try:
        if user().password_hash:
            accounts.confirm_password(db(), user(), inputs.text("password"))
    except RefusedError as refusal:
        flash(str(refusal), "error")
        return redirect(url_for("account.settings"))
    return render_template("entry/connect.html", url=_begin(connecting=accounts.session_token(user())))


@bp.get("/login/campus/callback")
@rules.public
def finish() -> ResponseReturnValue:
    provider, begun = _provider(), _take_begun(request.args.get("state", ""))
    connecting = begun.get("connecting")
    try:
        if not begun or (connecting and connecting != context.login_token()):
            raise RefusedError("That sign-in was not begun in this browser, or is over. Try again.")
        person = openid.finish(provider, redirect_uri(), openid.Handshake(*begun["handshake"]), request.args)
        if connecting and (owner := context.account()):
            campus.connect(db(), person, owner)
            flash(f"You can now log in with {provider.name}.")
            return redirect(url_for("account.settings"))
        context.log_in(campus.log_in(db(), person, address(), begun.get("code", "")))
        return account.onward(begun.get("next", ""))
    except RefusedError as refusal:
        current_app.logger.warning("Campus sign-in failed: %r", str(refusal))
        flash(str(refusal), "error")
        if connecting:
            return redirect(url_for("account.settings"))
        if refusal.field == "join_code":
            return redirect(url_for("account.sign_up"))
        wanted = (
            url_for("account.settings")
            if isinstance(refusal, campus.AccountInUseError)
            else begun.get("next")
        )
        return redirect(url_for("account.log_in", next=wanted or None))


@bp.post("/admin/people/<int:user_id>/campus")
@rules.admin
def disconnect(user_id: int) -> ResponseReturnValue:
    person = access.account_for_admin(db(), user(), user_id)
    campus.disconnect(db(), person)
    flash(f"{person.name}’s account is disconnected and logged out.")
    return redirect(url_for("admin.person", user_id=user_id))


def _provider() -> openid.Provider:
    if provider := openid.in_use(db()):
        return provider
    raise NotFoundError("This site has no campus sign-in.")


def _begin(**purpose: str) -> str:
    url, handshake = openid.begin(_provider(), redirect_uri())
    cookie[_BEGUN] = [*cookie.get(_BEGUN, []), {"handshake": list(handshake), **purpose}][-_TABS:]
    return url


def _take_begun(state: str) -> dict[str, Any]:
    """What this browser began with that state, which is good once. Empty if there is nothing."""
    begun = {openid.Handshake(*each["handshake"]).state: each for each in cookie.pop(_BEGUN, [])}
    found: dict[str, Any] = begun.pop(state, {})
    if begun:
        cookie[_BEGUN] = list(begun.values())
    return found
