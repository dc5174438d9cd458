"""The JSON API. Its operations call the services, and state the access rules, that the pages do."""

from flask import Blueprint, Flask

from quizdsp.web import rules
from quizdsp.web.api import (
    attempts,
    bank,
    callers,
    courses,
    document,
    exceptions,
    failures,
    grades,
    grading,
    live,
    marking,
    people,
    quizzes,
    terms,
)
from quizdsp.web.api.operations import PREFIX
from quizdsp.web.security import without_csrf

OPERATIONS = [
    operation
    for module in (
        courses,
        terms,
        people,
        bank,
        grading,
        quizzes,
        attempts,
        grades,
        marking,
        exceptions,
        live,
    )
    for operation in module.area.operations
]

bp = Blueprint("api", __name__, url_prefix=PREFIX)
bp.before_request(callers.identify)
failures.answer_for(bp)
for _operation in OPERATIONS:
    bp.add_url_rule(
        _operation.path, _operation.name, without_csrf(_operation.as_view()), methods=[_operation.method]
    )


@bp.get("/openapi.json", endpoint="document")
@rules.public
def _document() -> dict[str, object]:
    return document.for_this_site(OPERATIONS)


def init_app(app: Flask) -> None:
    app.register_blueprint(bp)
