"""The registration link, which an LMS opens in a frame or a window of its own."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from quizdsp.errors import QuizdspError
from quizdsp.exchange.lti import registration
from quizdsp.web import rules
from quizdsp.web.context import db
from quizdsp.web.security import without_csrf
from quizdsp.web.views.lti import frames, protocol

bp = Blueprint("registration", __name__, url_prefix="/lti")


@bp.route("/register/<invitation>", methods=["GET", "POST"])
@without_csrf
@rules.public
def register(invitation: str) -> ResponseReturnValue:
    """The link is the only authority, so there is no session to forge a request with."""
    url, token = (request.args.get(name, "") for name in ("openid_configuration", "registration_token"))
    try:
        invited = registration.invitation_of(db(), invitation)
        if request.method == "GET":
            return frames.open_page("register", invited=invited, opened_by_lms=bool(url))
        platform = registration.register(db(), invited, url, token, protocol.addresses())
    except QuizdspError as error:
        return frames.refusal(error, "not_registered")
    return frames.open_page("registered", platform=platform)
