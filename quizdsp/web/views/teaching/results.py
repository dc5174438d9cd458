"""One quiz's results, their release, and giving lost time back."""

from datetime import timedelta

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import func, select

from quizdsp.courses.people import membership
from quizdsp.courses.planning import extra_time, own_dates, quizzes
from quizdsp.courses.results import gradebook, listings
from quizdsp.courses.sitting import submission
from quizdsp.courses.timing import release, schedule
from quizdsp.store import clock
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.lists.showing import shown
from quizdsp.web.safeguards import asking, edits
from quizdsp.web.templating import counted

bp = Blueprint("results", __name__, url_prefix="/courses/<int:course_id>/manage/quizzes/<int:quiz_id>")


@bp.get("/results")
@navigation.entry("quiz", "Results", order=30)
@rules.course("assistant")
def index(course: Course, quiz: Quiz) -> ResponseReturnValue:
    students = shown(listings.of_quiz(quiz))
    return render_template(
        "teaching/results.html",
        quiz=quiz,
        list=students,
        unmarked=submission.being_marked(db(), [quiz.id]),
        results=gradebook.results(db(), quiz, students.page.items),
        progress=gradebook.progress(db(), course, quiz)[quiz.id],
        marks_shown=release.marks_shown(quiz),
        solutions_shown=release.solutions_shown(quiz),
        still_open_until=None if schedule.is_over(quiz) else quiz.over_at,
    )


@bp.post("/release")
@rules.course("instructor")
def set_release(course: Course, quiz: Quiz) -> ResponseReturnValue:
    what = inputs.text("release")
    with asking.about(quiz):
        quizzes.set_released(db(), quiz, marks=what == "marks", solutions=what == "solutions")
    flash(
        "Released to students who have handed in."
        if quiz.marks_released
        else "Release follows the settings again."
    )
    return redirect(url_for(".index"))


@bp.route("/time", methods=["GET", "POST"])
@navigation.entry("quiz", "Exceptions", order=40)
@rules.course("instructor")
def time(course: Course, quiz: Quiz) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            minutes = inputs.whole("minutes")
            since = inputs.optional_time("since", course.time_zone, None)
            with asking.about(quiz), edits.editing(lambda: _time_given(quiz), together=True):
                gained = extra_time.give_back(db(), user(), quiz, minutes, since=since)
            flash(f"Gave {counted(minutes, 'minute')} back to {counted(gained, 'attempt')}.")
            return redirect(url_for(".time"))
    allowances, dates = schedule.allowances(db(), quiz), own_dates.of_quiz(db(), quiz)
    dated = {row.user_id for row in dates}
    students = [
        (member, its, schedule.window(quiz, its))
        for member in membership.members(db(), course, "student")
        if (its := allowances.get(member.user_id))
        and (member.user_id in dated or its.percent or its.minutes or its.attempts)
    ]
    sections = dict.fromkeys(own_dates.section_names(db(), course.id))
    return render_template(
        "teaching/extra_time.html",
        quiz=quiz,
        students=students,
        dated=dated,
        sections=sections | {row.section: row for row in dates if row.section},
        since=clock.now() - timedelta(hours=1),
        given=_time_given(quiz),
    )


def _time_given(quiz: Quiz) -> edits.Fields:
    """So that two people at one fire alarm, or one who saw no reply, do not give the minutes twice."""
    seconds = select(func.coalesce(func.sum(Attempt.granted_seconds), 0)).filter_by(quiz_id=quiz.id)
    return {"closes_at": quiz.closes_at, "granted_seconds": db().scalar(seconds)}
