"""Who is calling. Only a bearer token says so: the API reads no cookie, and so needs no CSRF token."""

from flask import abort, current_app, g, request

from quizdsp.courses.errors import ForbiddenError
from quizdsp.courses.people import api_tokens
from quizdsp.web.context import address, db
from quizdsp.web.serving import rates


def identify() -> None:
    """A bad token is refused even where none is needed, so that its holder learns of it at once."""
    header = request.headers.get("Authorization")
    scheme, _, secret = (header or "").strip().partition(" ")
    token = api_tokens.recognise(db(), secret.strip()) if scheme.lower() == "bearer" else None
    g.token, g.token_owner = token, token and token.user
    _limit_rate(f"api user {token.user_id}" if token else f"api address {address()}")
    if header is not None and token is None:
        known_scheme = scheme.lower() == "bearer"
        abort(401, "This token is unknown, revoked or expired." if known_scheme else None)


def require_writing_token() -> None:
    if g.token.read_only:
        raise ForbiddenError("This token is read only.")


def _limit_rate(caller: str) -> None:
    if current_app.config["RATE_LIMITS"]:
        rate = rates.SAVES if request.endpoint == "api.save_answers" else rates.REQUESTS
        current_app.extensions["rates"].spend(rate, caller)
