"""Revising for an exam on a given day."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.study import exam_plans, mastery, needs, practice
from quizdsp.web import navigation, rules
from quizdsp.web.context import db, learner, visitor
from quizdsp.web.forms import refusals

bp = Blueprint("exam_plan", __name__, url_prefix="/practice/exam")


@bp.get("/")
@navigation.entry("practice", "My exam", order=5)
@rules.practice
def show() -> ResponseReturnValue:
    if progress := exam_plans.progress(db(), visitor()):
        return render_template("practice/exam_plan.html", progress=progress, formulas=mastery.formulas())
    return redirect(url_for(".new"))


@bp.route("/new", methods=["GET", "POST"])
@rules.practice
def new() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            wanted = exam_plans.request(request.form.get("exam_on", ""), request.form.getlist("topic"))
            attempt = exam_plans.start(db(), learner(), wanted)
            return redirect(url_for("attempts.show", attempt_id=attempt.id))
    return render_template(
        "practice/new_exam_plan.html",
        sizes=exam_plans.topic_sizes(),
        courses=needs.course_topics(db(), visitor()),
        earliest=exam_plans.earliest_day(),
    )


@bp.post("/round")
@rules.practice
def next_round() -> ResponseReturnValue:
    if not (progress := exam_plans.progress(db(), visitor())):
        return redirect(url_for(".new"))
    attempt = practice.start(db(), learner(), exam_plans.next_round(progress))
    return redirect(url_for("attempts.show", attempt_id=attempt.id))


@bp.app_template_global()
def has_exam_plan() -> bool:
    return exam_plans.current(db(), visitor()) is not None
