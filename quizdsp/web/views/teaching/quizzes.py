"""A course's quizzes: listing, creating, settings, publishing and previewing."""

from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.people import keys, membership
from quizdsp.courses.planning import quizzes, templates
from quizdsp.courses.results import gradebook
from quizdsp.courses.sitting import attempts
from quizdsp.courses.timing import schedule
from quizdsp.store import clock
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.safeguards import asking, edits
from quizdsp.web.views.teaching.course_grade import credit_field, posted_credit
from quizdsp.web.views.teaching.notices import warn_of_ended_attempts

bp = Blueprint("quizzes", __name__, url_prefix="/courses/<int:course_id>/manage/quizzes")

_SET_BY_SECURE = ("access_code", "show_marks", "show_solutions")


@bp.get("/")
@navigation.entry("course", "Quizzes", order=10)
@rules.course("assistant")
def index(course: Course) -> ResponseReturnValue:
    listed, progress = quizzes.of_course(db(), course), gradebook.progress(db(), course)
    return render_template("teaching/quizzes.html", quizzes=listed, progress=progress, now=clock.now())


@bp.route("/new", methods=["GET", "POST"])
@rules.course("instructor")
def create(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            kind = inputs.text("kind")
            quiz = quizzes.create(db(), course, kind, title=inputs.text("title"), secure=kind == "exam")
            return redirect(url_for("teaching.questions.pick", quiz_id=quiz.id))
    return render_template("teaching/new_quiz.html")


@bp.get("/<int:quiz_id>/")
@navigation.entry("quiz", "Questions", order=10)
@rules.course("assistant")
def show(course: Course, quiz: Quiz) -> ResponseReturnValue:
    return questions_page(quiz)


def questions_page(quiz: Quiz) -> str:
    titles = {summary.id: summary.title for summary in templates.summaries(db(), quiz.course_id)}
    return render_template(
        "teaching/questions.html",
        quiz=quiz,
        titles=titles,
        fields=item_fields(quiz),
        taken=quizzes.is_taken(db(), quiz),
    )


def item_fields(quiz: Quiz) -> edits.Fields:
    return {
        f"{name}-{item.id}": f"{getattr(item, name):.10g}"
        for item in quiz.items
        for name in ("count", "points")
    }


@bp.route("/<int:quiz_id>/settings", methods=["GET", "POST"])
@navigation.entry("quiz", "Settings", order=20)
@rules.course("instructor")
def settings(course: Course, quiz: Quiz) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            with asking.about(quiz), edits.editing(lambda: _settings_fields(quiz)):
                quizzes.configure(db(), user(), quiz, **_posted_settings(quiz, course.time_zone))
            flash("Settings saved.")
            if any(inputs.text(name).split() != getattr(quiz, name).split() for name in _SET_BY_SECURE):
                flash(
                    "As a secure exam, it has an access code, and holds marks and solutions until it closes.",
                    "info",
                )
            warn_of_ended_attempts(quiz)
            return redirect(url_for(".review" if inputs.text("then") == "publish" else ".show"))
    return render_template(
        "teaching/quiz_settings.html",
        quiz=quiz,
        fields=_settings_fields(quiz),
        taken=quizzes.is_taken(db(), quiz),
    )


def _settings_fields(quiz: Quiz) -> edits.Fields:
    return {
        **vars(quizzes.settings_of(quiz)),
        **{name: schedule.format_local(getattr(quiz, name), quiz.course.time_zone) for name in quizzes.TIMES},
        "late_penalty_percent": quiz.late_penalty_percent or None,
        "rtol": inputs.percentage(quiz.rtol),
        "category": credit_field(quiz),
    }


def _posted_settings(quiz: Quiz, zone: str) -> dict[str, Any]:
    texts = ("title", "kind", "instructions", "access_code", "counting", "show_marks", "show_solutions")
    return {
        **{name: inputs.text(name) for name in texts},
        **{name: inputs.optional_time(name, zone, getattr(quiz, name)) for name in quizzes.TIMES},
        **{name: inputs.optional_whole(name) for name in ("time_limit_minutes", "max_attempts", "tries")},
        **{name: name in request.form for name in ("hints", "shuffle", "secure")},
        "allowed_networks": inputs.text("allowed_networks"),
        "late_penalty_percent": inputs.optional_whole("late_penalty_percent") or 0,
        "rtol": inputs.optional_percentage("rtol", quiz.rtol),
        "follow_through": inputs.text("follow_through") or quiz.follow_through,
        **posted_credit("category", quiz),
    }


@bp.get("/<int:quiz_id>/publish")
@rules.course("instructor")
def review(course: Course, quiz: Quiz) -> ResponseReturnValue:
    """What students will meet, and the button that publishes it."""
    return _review_page(quiz)


@bp.post("/<int:quiz_id>/publish")
@rules.course("instructor")
def publish(course: Course, quiz: Quiz) -> ResponseReturnValue:
    with refusals():
        with asking.about(quiz), edits.editing(lambda: _reviewed(quiz), together=True):
            quizzes.set_published(db(), quiz, inputs.text("published") == "yes")
        flash(
            "Students can now see this quiz." if quiz.published else "This quiz is now hidden from students."
        )
        return redirect(url_for(".show"))
    return questions_page(quiz) if quiz.published else _review_page(quiz)


def _reviewed(quiz: Quiz) -> edits.Fields:
    return {**_settings_fields(quiz), "revision": quiz.revision}


def _review_page(quiz: Quiz) -> str:
    return render_template(
        "teaching/publish.html",
        quiz=quiz,
        fields=_reviewed(quiz),
        students=membership.members_page(db(), quiz.course, role="student", size=1).total,
        staying_open=keys.staying_open(db(), quiz),
        now=clock.now(),
    )


@bp.post("/<int:quiz_id>/preview")
@rules.course("assistant")
def preview(course: Course, quiz: Quiz) -> ResponseReturnValue:
    return redirect(url_for("attempts.show", attempt_id=attempts.start_preview(db(), user(), quiz).id))


@bp.post("/<int:quiz_id>/copy")
@rules.course("instructor")
def duplicate(course: Course, quiz: Quiz) -> ResponseReturnValue:
    copy = quizzes.duplicate(db(), quiz)
    flash("This is the copy. Check its times before you publish it.")
    return redirect(url_for(".settings", quiz_id=copy.id))


@bp.post("/<int:quiz_id>/delete")
@rules.course("instructor")
def remove(course: Course, quiz: Quiz) -> ResponseReturnValue:
    quizzes.remove(db(), quiz)
    flash("The quiz was deleted.")
    return redirect(url_for(".index"))
