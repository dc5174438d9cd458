"""Choosing what to practise, and seeing how it has gone."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.sitting import storage
from quizdsp.courses.study import mastery, practice, reference
from quizdsp.web import navigation, rules
from quizdsp.web.context import db, learner, visitor
from quizdsp.web.forms import page_number, refusals

bp = Blueprint("practice", __name__, url_prefix="/practice")
bp.add_app_template_global(practice.by_topic, "results_by_topic")

_USUAL_COUNT = 10


@bp.get("/")
@navigation.entry("main", "Practice", order=10)
@navigation.entry("practice", "Start", order=0)
@rules.practice
def index() -> ResponseReturnValue:
    return render_template("practice/index.html", sizes=practice.topic_sizes())


@bp.post("/one")
@rules.practice
def start() -> ResponseReturnValue:
    return _begin(practice.plan_one(request.form["template"]))


@bp.post("/quiz")
@rules.practice
def start_quiz() -> ResponseReturnValue:
    return _begin(practice.plan_quiz(*_choices()))


@bp.post("/needed")
@rules.practice
def start_needed() -> ResponseReturnValue:
    return _begin(practice.plan_needed(db(), visitor(), *_choices()))


@bp.post("/retry")
@rules.practice
def retry() -> ResponseReturnValue:
    return _begin(practice.plan_retry(request.form.getlist("template")))


@bp.route("/mock", methods=["GET", "POST"])
@navigation.entry("practice", "Mock exam", order=7)
@rules.practice
def mock() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            return _begin(practice.plan_mock(*_choices(), request.form.get("minutes", 0, type=int)))
    return render_template(
        "practice/mock.html", sizes=practice.topic_sizes(), max_minutes=practice.MAX_MINUTES
    )


@bp.get("/mastery")
@navigation.entry("practice", "Mastery", order=10)
@rules.practice
def mastery_map() -> ResponseReturnValue:
    return render_template("practice/mastery.html", standings=mastery.standings(db(), visitor()))


@bp.get("/revise")
@navigation.entry("practice", "Revise", order=30)
@rules.practice
def revise() -> ResponseReturnValue:
    standings = mastery.to_revise(db(), visitor())
    return render_template("practice/revise.html", standings=standings, entries=reference.entries())


@bp.get("/history")
@navigation.entry("practice", "History", order=40)
@rules.practice
def history() -> ResponseReturnValue:
    return render_template("practice/history.html", page=practice.history(db(), visitor(), page_number()))


@bp.post("/history/clear")
@rules.practice
def clear_history() -> ResponseReturnValue:
    if owner := visitor():
        storage.clear_practice(db(), owner)
    return redirect(url_for(".history"))


def _choices() -> tuple[list[str], int]:
    return request.form.getlist("topic"), request.form.get("count", _USUAL_COUNT, type=int)


def _begin(plan: practice.Plan) -> ResponseReturnValue:
    return redirect(url_for("attempts.show", attempt_id=practice.start(db(), learner(), plan).id))
