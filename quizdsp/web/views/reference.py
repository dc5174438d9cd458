"""The formula reference."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from quizdsp.authoring import syllabus
from quizdsp.courses.study import reference
from quizdsp.web import navigation, rules

bp = Blueprint("reference", __name__)
bp.add_app_template_global(reference.formulas_for)


@bp.get("/formulas")
@navigation.entry("main", "Formulas", order=20)
@rules.practice
def index() -> ResponseReturnValue:
    query, topic = request.args.get("q", "").strip(), request.args.get("topic") or None
    return render_template("reference.html", entries=reference.search(query, topic), query=query, topic=topic)


@bp.get("/formulas/tables")
@rules.practice
def tables() -> ResponseReturnValue:
    return render_template("formula_tables.html", tables=syllabus.tables())
