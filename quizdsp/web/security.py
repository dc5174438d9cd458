"""Response headers, CSRF protection and the limits on a request's size."""

from typing import Any

from flask import Flask, Response, current_app, request
from flask.json.provider import DefaultJSONProvider
from flask_wtf.csrf import CSRFProtect

from quizdsp.web.view_facts import View, mark, marked

MAX_REQUEST_BYTES = 1024 * 1024
MAX_UPLOAD_BYTES = 16 * 1024 * 1024
MAX_FORM_FIELDS = 5000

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

csrf = CSRFProtect()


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


def _add_headers(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    if request.is_secure:
        response.headers["Strict-Transport-Security"] = f"max-age={current_app.config['HSTS_DAYS'] * 86_400}"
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
    app.after_request(_add_headers)
