"""A course's connection to its LMS: the roster, and the marks on their way."""

from dataclasses import replace

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import NotFoundError
from quizdsp.errors import QuizdspError
from quizdsp.exchange.lti import contexts, outbox, people, syncing
from quizdsp.store.models.courses import Course
from quizdsp.store.models.lti import LtiContext
from quizdsp.web import navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import page_number

bp = Blueprint("course", __name__, url_prefix="/courses/<int:course_id>/lms")

_instructor = rules.course("instructor")
assert isinstance(_instructor, rules.Rule)
# Only a connected course has the page in its menu.
_listed_if_connected = replace(
    _instructor, offered=lambda: rules.has_role("instructor") and bool(contexts.of_course(db(), g.course.id))
)


@bp.get("/")
@navigation.entry("course", "LMS", order=70)
@_listed_if_connected
def show(course: Course) -> ResponseReturnValue:
    context = _context(course)
    return render_template(
        "lti/course.html",
        context=context,
        tallies=outbox.tallies(db(), context),
        unsent=outbox.unsent(db(), context, page_number()),
        differences=outbox.differences(db(), context),
        can_sync=syncing.is_offered(context),
        job=syncing.latest(db(), context),
        matches=people.matches(db(), context),
    )


@bp.post("/sync")
@_instructor
def sync(course: Course) -> ResponseReturnValue:
    syncing.request(db(), user(), _context(course), remove="remove" in request.form)
    return redirect(url_for(".show"))


@bp.post("/matches")
@_instructor
def confirm_matches(course: Course) -> ResponseReturnValue:
    """Each box's value is the account's id and the LMS's subject, as the page showed them."""
    context, ticked, refused = _context(course), set(request.form.getlist("match")), []
    chosen = [
        match for match in people.matches(db(), context) if f"{match.user_id} {match.subject}" in ticked
    ]
    for user_id, subject in [(match.user_id, match.subject) for match in chosen]:
        try:
            people.confirm(db(), user(), context, user_id, subject)
        except QuizdspError as error:
            refused.append(str(error))
    flash(f"Accounts connected: {len(chosen) - len(refused)}.")
    if refused:
        flash(f"Not connected: {len(refused)}. {refused[0]}", "warning")
    return redirect(url_for(".show"))


@bp.post("/send")
@_instructor
def send(course: Course) -> ResponseReturnValue:
    outbox.retry(db(), _context(course), everything="everything" in request.form)
    flash("Marks that are released will be sent in a few seconds.")
    return redirect(url_for(".show"))


@bp.post("/columns/<int:column_id>/forget")
@_instructor
def forget_column(course: Course, column_id: int) -> ResponseReturnValue:
    outbox.forget_column(db(), _context(course), column_id)
    flash("That column gets no more marks, unless its link is opened again.")
    return redirect(url_for(".show"))


@bp.post("/disconnect")
@_instructor
def disconnect(course: Course) -> ResponseReturnValue:
    contexts.disconnect(db(), _context(course))
    flash("The course is disconnected. Its people, quizzes and marks are still here.")
    return redirect(url_for("teaching.quizzes.index"))


def _context(course: Course) -> LtiContext:
    context = contexts.of_course(db(), course.id)
    if context is None:
        raise NotFoundError("This course is not connected to an LMS. To connect it, open quizdsp from there.")
    return context
