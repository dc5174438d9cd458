"""A member's courses, a course's quizzes, and the page from which a quiz is started."""

from dataclasses import replace

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.entry import places
from quizdsp.courses.marks import explanations
from quizdsp.courses.people import membership
from quizdsp.courses.results import attention, course_grade
from quizdsp.courses.sitting import attempts, overview
from quizdsp.exchange.lti import outbox
from quizdsp.store import clock
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import navigation, rules
from quizdsp.web.context import account, db, user
from quizdsp.web.forms import refusals
from quizdsp.web.views import waiting

bp = Blueprint("student", __name__)
bp.add_app_template_global(explanations.paper_note)

_member = rules.course("student")
assert isinstance(_member, rules.Rule)
_listed_for_students = replace(_member, offered=lambda: not rules.has_role("assistant"))


@bp.get("/courses/")
@navigation.entry("main", "Courses", order=30)
@rules.signed_in
def courses() -> ResponseReturnValue:
    return render_template("student/courses.html", memberships=membership.courses_of(db(), user()))


@bp.route("/join", methods=["GET", "POST"])
@rules.public
def join() -> ResponseReturnValue:
    """A newcomer signs up first, which takes the code too."""
    member = account()
    if member is None:
        code = request.values.get("code")
        return redirect(url_for("account.sign_up", code=code))
    if request.method == "POST":
        with refusals():
            joined = membership.join(db(), member, request.form["code"])
            flash("You are in this course.")
            if places.find(db(), joined, member.login or member.email or "", member.name):
                flash(
                    "Its class list seems to have you under another login. Carry on with this account, and "
                    "ask your instructor to merge the two, so that your marks reach your student number.",
                    "warning",
                )
            return redirect(url_for(".course", course_id=joined.id))
    return render_template("student/join.html")


@bp.get("/courses/<int:course_id>/")
@navigation.entry("course", "Overview", order=0)
@rules.course("student")
def course(course: Course) -> ResponseReturnValue:
    if rules.has_role("assistant") and request.args.get("view") != "student":
        return render_template(
            "teaching/overview.html",
            attention=attention.of_course(db(), course),
            unsent=outbox.overdue(db(), course.id),
        )
    standings = overview.student_quizzes(db(), user(), course)
    explained = explanations.of_quizzes(db(), user().id, [standing.quiz for standing in standings])
    return render_template(
        "student/course.html", standings=standings, explanations=explained, now=clock.now()
    )


@bp.get("/courses/<int:course_id>/grade")
@navigation.entry("course", "Your grade", order=5)
@_listed_for_students
def grade(course: Course) -> ResponseReturnValue:
    return render_template("student/grade.html", grade=course_grade.of_student(db(), user(), course))


@bp.route("/courses/<int:course_id>/quiz/<int:quiz_id>", methods=["GET", "POST"])
@rules.course("student", even_if_archived=True)
def quiz(course: Course, quiz: Quiz) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            if not rules.has_role("assistant"):
                return waiting.start(quiz, request.form.get("access_code", ""))
            attempt = attempts.start_preview(db(), user(), quiz)
            return redirect(url_for("attempts.show", attempt_id=attempt.id))
    standing, explanation = overview.standing(db(), user(), quiz), explanations.of_quiz(db(), user().id, quiz)
    return render_template("student/quiz.html", quiz=quiz, standing=standing, explanation=explanation)
