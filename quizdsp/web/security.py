"""Response headers, CSRF protection and the limits on a request's size."""

from contextlib import suppress
from typing import Any

from flask import Flask, Response, current_app, request, session
from flask.json.provider import DefaultJSONProvider
from flask_wtf.csrf import CSRFProtect, generate_csrf, validate_csrf
from wtforms import ValidationError

from quizdsp.web.view_facts import View, mark, marked

MAX_REQUEST_BYTES = 1024 * 1024
MAX_UPLOAD_BYTES = 16 * 1024 * 1024
MAX_FORM_FIELDS = 5000
# Checking the cookie's signature and the token's anew would be a sixth of a save's work.
REMEMBERED_SIGNATURES = 16_384

_POLICY = {
    "default-src": "'none'",
    "script-src": "'self'",
    "style-src": "'self'",
    "img-src": "'self'",
    "font-src": "'self'",
    "connect-src": "'self'",
    "form-action": "'self'",
    "base-uri": "'none'",
    "frame-ancestors": "'none'",
}


class _Tokens:
    """The CSRF tokens that this process has made or checked, with the secrets that each depends on."""

    def __init__(self) -> None:
        self._sound: set[tuple[str, object, object]] = set()
        self._made: dict[tuple[object, object], str] = {}

    def knows(self, token: str, app_key: object, session_secret: object) -> bool:
        return (token, app_key, session_secret) in self._sound

    def note(self, token: str) -> None:
        if len(self._sound) >= REMEMBERED_SIGNATURES:
            self._sound, self._made = set(), {}
        self._sound.add((token, current_app.secret_key, session["csrf_token"]))

    def for_page(self) -> str:
        if not (token := self._made.get((current_app.secret_key, session.get("csrf_token")))):
            self.note(token := generate_csrf())
            self._made[current_app.secret_key, session["csrf_token"]] = token
        return token


tokens = _Tokens()


class _Csrf(CSRFProtect):  # type: ignore[misc]
    def protect(self, *arguments: Any, **options: Any) -> None:
        secret = request.method == "POST" and session.get("csrf_token")
        if secret and (token := request.headers.get("X-CSRFToken") or request.form.get("csrf_token")):
            if tokens.knows(token, current_app.secret_key, secret):
                return
            with suppress(ValidationError):
                validate_csrf(token)
                tokens.note(token)
                return
        super().protect(*arguments, **options)


csrf = _Csrf()


class _BoundedJson(DefaultJSONProvider):
    def loads(self, s: str | bytes, **options: Any) -> Any:
        try:
            return super().loads(s, **options)
        except RecursionError:
            raise ValueError("The JSON nests too deeply.") from None


class _Response(Response):
    def set_cookie(self, *arguments: Any, **options: Any) -> None:
        """Whoever sets it, a cookie is marked Secure when the request came over TLS."""
        options["secure"] = options.get("secure") or request.is_secure
        super().set_cookie(*arguments, **options)


def content_security_policy(**changes: str) -> str:
    """The site's policy, for a response that must change a directive such as `form_action`."""
    policy = _POLICY | {name.replace("_", "-"): sources for name, sources in changes.items()}
    return "; ".join(f"{name} {sources}" for name, sources in policy.items())


_HEADERS = {
    "Content-Security-Policy": content_security_policy(),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    # Students share computers, and a page brought back from a cache could show an old answer.
    "Cache-Control": "no-store",
}


def accepts_upload(view: View) -> View:
    """Let a route take a body of up to MAX_UPLOAD_BYTES."""
    return mark(view, "max_bytes", MAX_UPLOAD_BYTES)


def without_csrf(view: View) -> View:
    """For a route that changes nothing, or that trusts no cookie."""
    csrf.exempt(view)
    return view


def _limit_size() -> None:
    request.max_content_length = marked("max_bytes") or MAX_REQUEST_BYTES


def headers_for(app: Flask, *, is_secure: bool) -> dict[str, str]:
    """Those of every response that does not set its own."""
    only_tls = {"Strict-Transport-Security": f"max-age={app.config['HSTS_DAYS'] * 86_400}"}
    return _HEADERS | only_tls if is_secure else _HEADERS


def _add_headers(response: Response) -> Response:
    given = {name.lower() for name, _ in response.headers}
    for name, value in headers_for(current_app, is_secure=request.is_secure).items():
        if name.lower() not in given:
            response.headers.add(name, value)
    return response


def init_app(app: Flask) -> None:
    app.json, app.response_class = _BoundedJson(app), _Response
    app.config.update(
        MAX_FORM_MEMORY_SIZE=MAX_REQUEST_BYTES,
        MAX_FORM_PARTS=MAX_FORM_FIELDS,
        HSTS_DAYS=365,
        SESSION_COOKIE_NAME="quizdsp_session",
        SESSION_COOKIE_SAMESITE="Lax",
        # A token lasts as long as its session, so that it cannot run out during an exam.
        WTF_CSRF_TIME_LIMIT=None,
        # Privacy settings strip the Referer header; the token is the protection.
        WTF_CSRF_SSL_STRICT=False,
    )
    # The limit must be in place before the CSRF check reads the form.
    app.before_request(_limit_size)
    csrf.init_app(app)
    app.add_template_global(tokens.for_page, "csrf_token")
    app.context_processor(lambda: {"csrf_token": tokens.for_page})  # In place of Flask-WTF's.
    app.after_request(_add_headers)
