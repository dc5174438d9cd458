"""What every request has: the instance, a database session, and whoever is asking."""

import time
from collections.abc import Mapping
from copy import deepcopy
from datetime import timedelta
from functools import lru_cache
from typing import Any

from flask import Flask, Request, current_app, g, request
from flask import session as cookie
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user
from itsdangerous import BadSignature
from sqlalchemy.orm import Session
from werkzeug.http import parse_cookie

from quizdsp.courses.people import accounts
from quizdsp.store.instance import Instance
from quizdsp.store.models.accounts import User
from quizdsp.web import security

LOGIN_LIFETIME = timedelta(days=14)
# Longer than an idle guest is kept, so that one who keeps coming back is never forgotten.
_GUEST_COOKIE_LIFETIME = timedelta(days=400)
# Here a token says who is asking, and cookies count for nothing.
_API_PATH = "/api/"
_LONG_COOKIES = 2048  # Headers longer than this are not worth their memory.


class _Login(UserMixin):  # type: ignore[misc]
    """Flask-Login's view of a user."""

    def __init__(self, user: User) -> None:
        self.user = user

    def get_id(self) -> str:
        return accounts.session_token(self.user)


class _Logins(LoginManager):  # type: ignore[misc]
    def _session_protection_failed(self) -> bool:
        """It is off: it ties a login to an address, and a phone's changes as it moves between networks."""
        return False


class Sessions(SecureCookieSessionInterface):
    def __init__(self) -> None:
        self._verified = lru_cache(maxsize=security.REMEMBERED_SIGNATURES)(self._verify)

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        """Static files get none: they would vary by cookie, and the fonts be fetched again at each login."""
        if request.path.startswith(("/static/", _API_PATH)):
            return None
        return self.session_class(deepcopy(self.contents(app, request.environ)))

    def contents(self, app: Flask, environ: Mapping[str, Any]) -> Mapping[str, Any]:
        """What a request's session cookie holds: nothing, if it is forged or too old."""
        header = environ.get("HTTP_COOKIE", "")
        verify = self._verified if len(header) < _LONG_COOKIES else self._verify
        try:
            contents, signed_at = verify(app, header)
        except BadSignature:
            return {}
        is_fresh = 0 <= time.time() - signed_at <= app.permanent_session_lifetime.total_seconds()
        return contents if is_fresh else {}

    def _verify(self, app: Flask, header: str) -> tuple[dict[str, Any], float]:
        """With when it was signed. A forged or missing one raises, and so is not remembered."""
        signed = parse_cookie(header).get(self.get_cookie_name(app))
        serializer = self.get_signing_serializer(app)
        assert serializer
        contents, signed_at = serializer.loads(signed or "", return_timestamp=True)
        return contents, signed_at.timestamp()


def instance() -> Instance:
    opened: Instance = current_app.extensions["instance"]
    return opened


def db() -> Session:
    """This request's database session."""
    session: Session | None = g.get("db")
    if session is None:
        session = g.db = instance().database.session()
    return session


def is_api() -> bool:
    return request.path.startswith(_API_PATH)


def visitor() -> User | None:
    """Whoever is asking: an account, a guest who has practised before, or None."""
    if is_api():
        owner: User | None = g.get("token_owner")
        return owner
    return getattr(current_user._get_current_object(), "user", None)


def visitor_id() -> int | None:
    """The visitor's id, at a fraction of the cost of loading them."""
    token = cookie.get("_user_id")
    return accounts.id_for_token(db(), token) if token else getattr(visitor(), "id", None)


def login_token() -> str:
    """What names the visitor's login, not yet checked. Empty if they have none."""
    token: str | None = cookie.get("_user_id")
    found = None if token else visitor()
    return token or (accounts.session_token(found) if found else "")


def account() -> User | None:
    """The visitor, unless they are a guest."""
    found = visitor()
    return None if found is None or found.is_guest else found


def user() -> User:
    """The visitor, on a route whose rule admits nobody unknown."""
    found = visitor()
    assert found is not None
    return found


def learner() -> User:
    """The visitor, who becomes a guest if they have never been here."""
    if visitor() is None:
        login_user(_Login(accounts.create_guest(db(), address())), remember=True)
    return user()


def address() -> str:
    return request.remote_addr or "unknown"


def log_in(person: User) -> None:
    """Log in until the browser closes, bringing along what they practised as a guest."""
    accounts.adopt_guest(db(), visitor(), person)
    log_out()
    login_user(_Login(person))


def log_out() -> None:
    logout_user()


def _load_login(token: str) -> _Login | None:
    found = accounts.user_for_token(db(), token)
    return _Login(found) if found else None


def _close_db(_: BaseException | None) -> None:
    if (session := g.pop("db", None)) is not None:
        session.close()


def init_app(app: Flask, opened: Instance) -> None:
    app.extensions["instance"] = opened
    app.session_interface = Sessions()
    app.config.update(
        PERMANENT_SESSION_LIFETIME=LOGIN_LIFETIME,
        REMEMBER_COOKIE_NAME="quizdsp_guest",
        REMEMBER_COOKIE_DURATION=_GUEST_COOKIE_LIFETIME,
        REMEMBER_COOKIE_SAMESITE="Lax",
        SESSION_PROTECTION=None,
    )
    _Logins(app, add_context_processor=False).user_loader(_load_login)
    app.teardown_appcontext(_close_db)
