"""The front page, and the health check."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import ForbiddenError, SecureExamError
from quizdsp.courses.people import access, site
from quizdsp.courses.study import practice
from quizdsp.web import rules
from quizdsp.web.context import db, visitor

bp = Blueprint("home", __name__)


@bp.get("/")
@rules.public
def index() -> ResponseReturnValue:
    return render_template(
        "home.html",
        site_name=site.load(db()).name,
        sizes=practice.topic_sizes(),
        **_practice(),
    )


def _practice() -> dict[str, object]:
    try:
        access.require_practice(db(), visitor())
    except ForbiddenError as refusal:
        return {"may_practise": False, "secure_exam": isinstance(refusal, SecureExamError)}
    return {"may_practise": True}


@bp.get("/healthz")
@rules.public
def health() -> ResponseReturnValue:
    """200 while the database answers."""
    site.load(db())
    return "ok\n", {"Content-Type": "text/plain; charset=utf-8"}
