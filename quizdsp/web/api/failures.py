"""Every failure under /api/ has one shape: a message, a code for programs and the field at fault."""

from dataclasses import asdict, dataclass

from flask import Blueprint, Response, current_app, jsonify, request
from sqlalchemy.exc import OperationalError
from werkzeug.exceptions import HTTPException

from quizdsp.authoring.errors import UnknownTemplateError
from quizdsp.courses.errors import RefusedError, ThrottledError, WaitingError
from quizdsp.courses.planning.consequences import UnconfirmedError
from quizdsp.errors import QuizdspError
from quizdsp.store.database import StorageError, cause_of
from quizdsp.web.api import fields
from quizdsp.web.context import is_api
from quizdsp.web.errors import status_of

# The code and the meaning of each status.
STATUSES = {
    400: ("malformed", "The request does not fit this document."),
    401: ("unauthenticated", "A token is needed, or the one given is unknown, revoked or expired."),
    403: ("forbidden", "The caller's role, an exam under way or a read-only token rules this out."),
    404: ("not_found", "There is no such thing, or the caller may not know that there is."),
    405: ("method_not_allowed", "This address does not take that method."),
    409: ("conflict", "The present state of the quiz or attempt rules this out."),
    413: ("too_large", "The body is past the limit."),
    415: ("not_json", "The body was not sent as application/json."),
    422: ("invalid", "The request is well formed, but a value in it cannot be used."),
    429: ("throttled", "A limit is used up. Retry-After says how many seconds to wait."),
    500: ("server_error", "The fault is ours, and it has been logged."),
    503: ("unavailable", "The database or the server cannot take this just now. Nothing was changed."),
}
_MESSAGES = {
    401: "Send a token from your account page, as the header `Authorization: Bearer TOKEN`.",
    404: "There is nothing at this address. /api/v1/openapi.json lists them all.",
}


class CodedError(QuizdspError):
    """A refusal that a program must be able to tell from the others of its status."""

    def __init__(self, message: str, field: str | None = None, *, status: int, code: str = "") -> None:
        super().__init__(message)
        self.field, self.status, self.code = field, status, code or STATUSES[status][0]


@dataclass(frozen=True)
class Failure:
    error: str
    code: str
    field: str | None = None


class ErrorSchema(fields.Reply):
    error = fields.text("What went wrong, for people. Its wording may change.")
    code = fields.choice(
        [
            *(code for code, _ in STATUSES.values()),
            "stale",
            "closed",
            "not_reached",
            "waiting",
            "unconfirmed",
        ],
        "For programs.",
    )
    field = fields.text("The input at fault, such as `items.3.kind`, if one is.", null=True)


def failure_of(error: QuizdspError) -> Failure:
    if isinstance(error, WaitingError):
        return Failure(str(error), "waiting")
    if isinstance(error, UnconfirmedError):
        return Failure(str(error), "unconfirmed")
    code = error.code if isinstance(error, CodedError) else STATUSES[_status(error)][0]
    return Failure(str(error), code, getattr(error, "field", None))


def _status(error: QuizdspError) -> int:
    if isinstance(error, CodedError):
        return error.status
    if isinstance(error, WaitingError):
        return 503
    if isinstance(error, UnknownTemplateError):
        return 422  # Only bodies name templates, and a 404 would say that the address is wrong.
    if isinstance(error, RefusedError) and error.field is None:
        return 409
    return 422 if (status := status_of(error)) == 400 else status


def _respond(status: int, failure: Failure) -> Response:
    response = jsonify(asdict(failure))
    response.status_code = status
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _refusal(error: QuizdspError) -> Response:
    if isinstance(error, StorageError):
        current_app.logger.error("%s", error)
    response = _respond(_status(error), failure_of(error))
    if isinstance(error, ThrottledError):
        response.headers["Retry-After"] = str(error.retry_after)
    return response


def _database_failure(error: OperationalError) -> Response:
    current_app.logger.error("The database failed: %s", cause_of(error))
    return _respond(503, Failure(STATUSES[503][1], STATUSES[503][0]))


def _http_failure(error: HTTPException) -> Response:
    status = error.code or 500
    code, meaning = STATUSES.get(status) or STATUSES[500 if status >= 500 else 400]
    if status == 413:
        meaning = f"A body can have at most {request.max_content_length:,} bytes."
    message = vars(error).get("description") or _MESSAGES.get(status, meaning)
    response = _respond(status, Failure(message, code))
    response.headers.extend(header for header in error.get_headers() if header[0] == "Allow")
    return response


def _unrouted() -> Response | None:
    """A request that matches no operation belongs to no blueprint, so no handler of ours would see it."""
    error = request.routing_exception
    return _http_failure(error) if error and (error.code or 0) >= 400 and is_api() else None


def answer_for(bp: Blueprint) -> None:
    bp.before_app_request(_unrouted)
    bp.register_error_handler(QuizdspError, _refusal)
    bp.register_error_handler(OperationalError, _database_failure)
    bp.register_error_handler(HTTPException, _http_failure)
