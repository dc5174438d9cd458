"""The formula reference."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from quizdsp.courses.study import reference
from quizdsp.web import navigation, rules

bp = Blueprint("reference", __name__)


@bp.get("/formulas")
@navigation.entry("main", "Formulas", order=20)
@rules.practice
def index() -> ResponseReturnValue:
    query, topic = request.args.get("q", "").strip(), request.args.get("topic") or None
    return render_template("reference.html", entries=reference.search(query, topic), query=query, topic=topic)
