"""Choosing a quiz's questions and pools, their points and their order."""

import secrets

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.authoring.catalog import TOPICS, Summary
from quizdsp.authoring.variants.generation import draw_variant
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning import quizzes, templates
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, rules
from quizdsp.web.context import db
from quizdsp.web.forms import refusals
from quizdsp.web.safeguards import asking, edits
from quizdsp.web.templating import counted
from quizdsp.web.views.teaching.quizzes import item_fields, questions_page

bp = Blueprint(
    "questions", __name__, url_prefix="/courses/<int:course_id>/manage/quizzes/<int:quiz_id>/questions"
)


@bp.route("/add", methods=["GET", "POST"])
@rules.course("instructor")
def pick(course: Course, quiz: Quiz) -> ResponseReturnValue:
    bank = templates.summaries(db(), course.id)
    if request.method == "POST" and inputs.text("action") != "search":
        with refusals():
            added = _add_topic(quiz, bank) if "topic" in request.form else _add_ticked(quiz)
            flash(f"Added {counted(added, 'question')}.")
            return redirect(url_for("teaching.quizzes.show"))
    search, ticked = request.values.get("search", "").strip(), request.form.getlist("template_id")
    topics: dict[str, list[Summary]] = {}
    for summary in bank:
        words = f"{summary.title} {summary.id}".casefold()
        if summary.id in ticked or all(word in words for word in search.casefold().split()):
            topics.setdefault(summary.topic, []).append(summary)
    pools = {summary.topic: TOPICS.get(summary.topic, summary.topic) for summary in bank}
    return render_template(
        "teaching/pick.html", quiz=quiz, topics=topics, pools=pools, search=search, ticked=ticked
    )


def _add_topic(quiz: Quiz, bank: list[Summary]) -> int:
    topic = inputs.text("topic")
    offered = [summary for summary in bank if summary.topic == topic]
    pool = [summary.id for summary in offered if "written" in request.form or not summary.written]
    if offered and not pool:
        raise RefusedError("Every question of that topic has a written part. Tick the box to include them.")
    count, points = inputs.whole("topic_count"), inputs.number("topic_points")
    return quizzes.add_item(
        db(), quiz, pool, count=count, points=points, title=TOPICS.get(topic, topic)
    ).count


def _add_ticked(quiz: Quiz) -> int:
    ticked, points = request.form.getlist("template_id"), inputs.number("points")
    if not ticked:
        raise RefusedError("Tick at least one question.")
    if count := inputs.optional_whole("count"):
        return quizzes.add_item(db(), quiz, ticked, count=count, points=points).count
    return quizzes.add_each(db(), quiz, ticked, points=points)


@bp.get("/sample")
@rules.course("assistant")
def sample(course: Course, quiz: Quiz) -> ResponseReturnValue:
    template = templates.resolve(db(), course.id, request.args.get("template", ""))
    return render_template(
        "teaching/sample.html", quiz=quiz, variant=draw_variant(template, secrets.randbits(32))
    )


@bp.post("/<int:item_id>")
@rules.course("instructor")
def change(course: Course, quiz: Quiz, item_id: int) -> ResponseReturnValue:
    """The rows are one form, so whichever button is pressed saves what was typed in all of them."""
    action = inputs.text("action")
    with refusals():
        with asking.about(quiz), edits.editing(lambda: item_fields(quiz)):
            _save_rows(quiz, but=item_id if action == "remove" else None)
            if action == "remove":
                quizzes.remove_item(db(), quiz, item_id)
            elif action:
                quizzes.move_item(db(), quiz, item_id, -1 if action == "up" else 1)
            else:
                quizzes.item_of(quiz, item_id)
        if not action:
            flash("Saved.")
        return redirect(url_for("teaching.quizzes.show"))
    return questions_page(quiz)


def _save_rows(quiz: Quiz, but: int | None) -> None:
    stored = item_fields(quiz)
    for item_id in [item.id for item in quiz.items if item.id != but]:
        count, points = names = f"count-{item_id}", f"points-{item_id}"
        if any(request.form.get(name, stored[name]) != stored[name] for name in names):
            with inputs.row(item_id):
                quizzes.update_item(
                    db(), quiz, item_id, count=inputs.whole(count), points=inputs.number(points)
                )
