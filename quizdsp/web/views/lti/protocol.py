"""The addresses that an LMS is given: login, launch and public keys."""

from typing import Any

from flask import Blueprint, Response, jsonify, redirect, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.errors import QuizdspError
from quizdsp.exchange.lti import deep_linking, extra, launches, platforms, tool_keys
from quizdsp.exchange.lti.errors import LaunchError
from quizdsp.exchange.lti.launches import Login
from quizdsp.web import rules
from quizdsp.web.context import db, instance
from quizdsp.web.security import without_csrf
from quizdsp.web.views.lti import arrival, frames

bp = Blueprint("protocol", __name__, url_prefix="/lti")
bp.register_error_handler(QuizdspError, frames.refusal)

_MAX_HINT_LENGTH = 4_000


def addresses() -> dict[str, str]:
    return {name: url_for(f"lti.protocol.{name}", _external=True) for name in ("login", "launch", "keys")}


@bp.route("/login", methods=["GET", "POST"])
@without_csrf
@rules.public
def login() -> ResponseReturnValue:
    extra.require()
    if not (request.values.get("iss") and request.values.get("login_hint")):
        raise LaunchError("This address is for an LMS to call, with its issuer and a login hint.")
    platform = platforms.for_login(db(), request.values["iss"], request.values.get("client_id", ""))
    begun = launches.begin(platform, instance().secret_key)
    response = redirect(url_for(".check_cookie", state=begun.state, **_carried()), 303)
    response.set_cookie(value=begun.proof, max_age=launches.LOGIN_LIFETIME, **_cookie(begun))
    return response


@bp.get("/check")
@rules.public
def check_cookie() -> ResponseReturnValue:
    """Canvas and Moodle answer a login only once, so a blocked cookie must be found before they are asked."""
    begun, carried = _login(), _carried()
    platform = launches.platform_of(db(), begun)
    if begun.is_proved_by(_proof(begun)):
        return redirect(launches.authorisation_url(platform, begun, carried, addresses()["launch"]))
    if "own_window" in carried:
        raise LaunchError(
            "This browser did not keep the cookie that logs you in. Allow cookies for this site, which "
            "must be reached over HTTPS."
        )
    again = url_for(".login", iss=platform.issuer, client_id=platform.client_id, own_window=1, **carried)
    return frames.page("new_window", platform, url=again)


@bp.post("/launch")
@without_csrf
@rules.public
def launch() -> ResponseReturnValue:
    if "error" in request.form:
        cause = request.form.get("error_description") or request.form["error"]
        raise LaunchError(f"The LMS declined to log you in: “{cause[:200]}”.")
    if "id_token" not in request.form:
        raise LaunchError("This is not an LTI 1.3 launch. The tool may be set up in the LMS as LTI 1.1.")
    begun = _login()
    response = arrival.next_page(launches.accept(db(), begun, _proof(begun), request.form["id_token"]))
    response.delete_cookie(**_cookie(begun))
    return response


@bp.get("/keys")
@rules.public
def keys() -> Response:
    return jsonify(tool_keys.key_set(db()))


@bp.get("/canvas.json")
@rules.public
def canvas_configuration() -> Response:
    urls = addresses()
    return jsonify(deep_linking.canvas_configuration("quizdsp", urls["login"], urls["launch"], urls["keys"]))


def _login() -> Login:
    return Login(request.values.get("state", ""), instance().secret_key)


def _carried() -> dict[str, Any]:
    names = ("login_hint", "lti_message_hint", "own_window")
    carried = {name: request.values[name] for name in names if name in request.values}
    if any(len(value) > _MAX_HINT_LENGTH for value in carried.values()):
        raise LaunchError(f"A hint from the LMS can have at most {_MAX_HINT_LENGTH:,} characters.")
    return carried


def _cookie(begun: Login) -> dict[str, Any]:
    """One for each login, so that two tabs can launch at once."""
    return {
        "key": f"quizdsp_lti_{begun.state}",
        "path": f"{request.script_root}{bp.url_prefix}/",
        "secure": True,
        "httponly": True,
        "samesite": "None",
        "partitioned": True,
    }


def _proof(begun: Login) -> str:
    return request.cookies.get(_cookie(begun)["key"], "")
