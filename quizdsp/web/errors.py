"""Failures as pages for people, or as `{"error": message}` for scripts."""

from flask import (
    Flask,
    Response,
    current_app,
    g,
    jsonify,
    make_response,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from sqlalchemy.exc import OperationalError
from werkzeug.exceptions import HTTPException

from quizdsp.authoring.errors import UnknownTemplateError
from quizdsp.courses.errors import ForbiddenError, NotFoundError, SittingExamError, ThrottledError
from quizdsp.courses.planning.consequences import UnconfirmedError
from quizdsp.errors import QuizdspError
from quizdsp.store.database import StorageError, cause_of
from quizdsp.web.safeguards.edits import StaleError

_STATUSES: dict[type[QuizdspError], int] = {
    ForbiddenError: 403,
    NotFoundError: 404,
    UnknownTemplateError: 404,
    StaleError: 409,
    UnconfirmedError: 409,
    ThrottledError: 429,
    StorageError: 503,
}
_TITLES = {
    401: "Please log in",
    403: "This page is closed to you",
    404: "Page not found",
    413: "That is too large",
    429: "Too many requests",
    500: "Something went wrong",
    503: "The database is unavailable",
}
_MESSAGES = {
    401: "You are not logged in, or your login has expired.",
    404: "There is nothing at this address. It may have been removed, or the link may be incomplete.",
    405: "This address does not take that kind of request.",
    500: "The fault is ours, and it has been logged. Whatever you had saved is safe.",
}
_EXPIRED = "This page's session has ended, or cookies are blocked, so nothing was changed."


def status_of(error: QuizdspError) -> int:
    return next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 400)


def wants_json() -> bool:
    return (
        request.is_json
        or request.path.startswith("/api/")
        or request.accept_mimetypes.best == "application/json"
    )


def _respond(
    status: int, message: str, *, resend: bool = False, log_in: bool = False, exam_id: int | None = None
) -> Response:
    if wants_json():
        return make_response(jsonify(error=message), status)
    page = render_template(
        "error.html",
        status=status,
        title=_TITLES.get(status, "That did not work"),
        message=message,
        unsent=_unsent_fields() if resend else [],
        log_in=log_in,
        exam_id=exam_id,
    )
    return make_response(page, status)


def _unsent_fields() -> list[tuple[str, str]]:
    """A failed form's fields, so that it can be sent again. Never passwords, or another site's form."""
    own = request.headers.get("Sec-Fetch-Site") == "same-origin" or f"{request.origin}/" == request.host_url
    if not own or request.files or request.blueprint == "account" or "password" in request.form:
        return []
    return [(name, value) for name, value in request.form.items(multi=True) if name != "csrf_token"]


def _refusal(error: QuizdspError) -> Response:
    status = status_of(error)
    if isinstance(error, UnconfirmedError) and not wants_json():
        g.refusal = error
        return make_response(render_template("asking.html"), status)
    if status == 503:
        current_app.logger.error("%s", error)
    exam_id = error.attempt_id if isinstance(error, SittingExamError) else None
    response = _respond(status, str(error), resend=status in (429, 503), exam_id=exam_id)
    if isinstance(error, ThrottledError):
        response.headers["Retry-After"] = str(error.retry_after)
    return response


def _database_failure(error: OperationalError) -> Response:
    current_app.logger.error("The database failed: %s", cause_of(error))
    return _respond(503, "Nothing was saved. Try again in a moment.", resend=True)


def _expired_form(_: CSRFError) -> Response:
    return _respond(400, _EXPIRED, resend=True, log_in=True)


def _http_failure(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    if request.path.startswith("/static/"):  # These have no session to draw a page with.
        return error.get_response()
    if status == 401 and request.method == "GET" and not wants_json():
        return redirect(url_for("account.log_in", next=request.script_root + request.full_path.rstrip("?")))
    if status == 413:
        return _respond(status, f"This page takes at most {(request.max_content_length or 0) / 2**20:g} MB.")
    own_words = vars(error).get("description")
    message = own_words or _MESSAGES.get(status) or "The request was incomplete or malformed."
    response = _respond(status, message, resend=status in (401, 500), log_in=status == 401)
    response.headers.extend(header for header in error.get_headers() if header[0] != "Content-Type")
    return response


def init_app(app: Flask) -> None:
    app.register_error_handler(QuizdspError, _refusal)
    app.register_error_handler(OperationalError, _database_failure)
    app.register_error_handler(CSRFError, _expired_form)
    app.register_error_handler(HTTPException, _http_failure)
