"""From a verified launch to a quiz: settling whose account, which course and which quiz it is.

These pages may stand in a frame that has no cookies, so each form carries the launch's ticket instead.
"""

from flask import Blueprint, Response, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import ForbiddenError, RefusedError
from quizdsp.courses.people import access, accounts, membership
from quizdsp.courses.planning import quizzes
from quizdsp.courses.terms import copying
from quizdsp.courses.timing import schedule
from quizdsp.errors import QuizdspError
from quizdsp.exchange.lti import contexts, deep_linking, launches, people
from quizdsp.exchange.lti.errors import LaunchError
from quizdsp.exchange.lti.launches import Launch
from quizdsp.store.models.accounts import User
from quizdsp.store.models.lti import LtiContext
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import context as visit
from quizdsp.web import inputs, rules
from quizdsp.web.context import db
from quizdsp.web.forms import refusals
from quizdsp.web.security import without_csrf
from quizdsp.web.views.lti import frames

bp = Blueprint("arrival", __name__, url_prefix="/lti")
bp.register_error_handler(QuizdspError, frames.refusal)

_NOT_CONNECTED = "This course is not ready yet: one of its instructors must open the link first."


def next_page(launch: Launch) -> Response:
    """The first question that is still open, or else the way in."""
    person, context = launch.message.person, contexts.of_launch(db(), launch)
    if context is None and person.role != "instructor":
        raise LaunchError(_NOT_CONNECTED)
    user = people.account_of(db(), launch.platform, person.subject)
    if user is None:
        lookalike = people.lookalike(db(), launch.platform, person)
        if lookalike and context:
            people.suggest(db(), context, lookalike, person)
        if lookalike or person.role == "instructor":
            return _page("account", launch, lookalike=lookalike)
        user = people.create_account(db(), launch.platform, person)
    if context is None:
        zones = {name: name.replace("_", " ") for name in schedule.zone_names()}
        return _page(
            "connect",
            launch,
            courses=contexts.free_courses(db(), user),
            zones=zones,
            earlier=membership.instructed_by(db(), user),
            original=contexts.original(db(), launch, user),
        )
    contexts.admit(db(), context, launch, user)
    return _destination_page(launch, user, context)


def _destination_page(launch: Launch, user: User, context: LtiContext) -> Response:
    quiz, role = contexts.linked_quiz(db(), context, launch), access.role_in(db(), user, context.course_id)
    if launch.message.return_url or (role == "instructor" and _lacks_quiz(launch, quiz)):
        access.require_role(db(), user, context.course_id, "instructor")
        return _page(
            "choose",
            launch,
            course=context.course,
            quizzes=quizzes.of_course(db(), context.course),
            original=None if quiz else contexts.original(db(), launch, user),
        )
    shown = quiz if quiz and (quiz.published or role != "student") else context.course
    return _page("open", launch, title=shown.title)


@bp.post("/continue")
@without_csrf
@rules.public
def again() -> ResponseReturnValue:
    return next_page(_launch())


@bp.post("/account")
@without_csrf
@rules.public
def account() -> ResponseReturnValue:
    launch = _launch()
    with refusals():
        if "password" in request.form:
            user = accounts.log_in(db(), inputs.text("login"), inputs.text("password"), visit.address())
            people.connect(db(), launch.platform, launch.message.person.subject, user)
        else:
            people.create_account(db(), launch.platform, launch.message.person)
    return next_page(launch)


@bp.post("/course")
@without_csrf
@rules.public
def course() -> ResponseReturnValue:
    launch = _launch()
    if launch.message.person.role != "instructor":
        raise ForbiddenError("Only the course's instructors can do that.")
    user = _user(launch)
    with refusals():
        if "course" in request.form:
            contexts.connect(db(), launch, user, inputs.whole("course"))
        elif "source" in request.form:
            title, day = inputs.text("copy_title"), inputs.optional_date("first_day")
            contexts.connect_copy(db(), launch, user, inputs.whole("source"), title=title, first_day=day)
        else:
            title, zone = inputs.text("title"), inputs.text("time_zone")
            contexts.connect_new(db(), launch, user, title=title, time_zone=zone)
    return next_page(launch)


@bp.post("/quiz")
@without_csrf
@rules.public
def quiz() -> ResponseReturnValue:
    launch = _launch()
    context = _context(launch)
    access.require_role(db(), _user(launch), context.course_id, "instructor")
    chosen = None if "cancel" in request.form else contexts.quiz_numbered(db(), context, inputs.text("quiz"))
    with refusals():
        if launch.message.return_url and (chosen or "cancel" in request.form):
            url = url_for("lti.protocol.launch", _external=True)
            return _page("chosen", launch, token=deep_linking.response(db(), launch, chosen, url))
        if chosen is None:
            raise RefusedError("Choose one of the quizzes.")
        contexts.choose_for_link(db(), context, launch, chosen)
    return next_page(launch)


@bp.post("/copy")
@without_csrf
@rules.public
def copy_quiz() -> ResponseReturnValue:
    """Bring the quiz that a copied link names into this course."""
    launch = _launch()
    user, context = _user(launch), _context(launch)
    access.require_role(db(), user, context.course_id, "instructor")
    original = contexts.original(db(), launch, user)
    with refusals():
        if original and original.course_id != context.course_id:
            copying.copy_quiz(
                db(), user, original, context.course, first_day=inputs.optional_date("first_day")
            )
    return next_page(launch)


@bp.post("/enter")
@without_csrf
@rules.public
def enter() -> ResponseReturnValue:
    """Always in a window of the site's own, where its cookies work and no other page can cover an exam."""
    launch = _launch()
    user, context = _user(launch), _context(launch)
    access.require_role(db(), user, context.course_id, "student")
    launches.spend(db(), launch, logged_in=visit.visitor() == user)
    visit.log_in(user)
    return redirect(_destination(launch, user, context), 303)


def _destination(launch: Launch, user: User, context: LtiContext) -> str:
    quiz, course_id = contexts.linked_quiz(db(), context, launch), context.course_id
    is_staff = access.role_in(db(), user, course_id) != "student"
    if quiz and is_staff:
        return url_for("teaching.quizzes.show", course_id=course_id, quiz_id=quiz.id)
    if quiz and quiz.published:
        return url_for("student.quiz", course_id=course_id, quiz_id=quiz.id)
    if not is_staff and (quiz or _lacks_quiz(launch, quiz)):
        flash("The quiz behind that link is not ready yet.", "info")
    return url_for("teaching.quizzes.index" if is_staff else "student.course", course_id=course_id)


def _lacks_quiz(launch: Launch, quiz: Quiz | None) -> bool:
    """A link with neither a quiz nor a gradebook column is meant for the course as a whole."""
    return quiz is None and bool(launch.message.quiz or launch.message.column_url)


def _launch() -> Launch:
    """From another site, a ticket could log a person in as whoever it was given to."""
    if request.headers.get("Sec-Fetch-Site") != "same-origin" and f"{request.origin}/" != request.host_url:
        raise ForbiddenError("This form came from another site.")
    return launches.resume(db(), inputs.text("ticket"))


def _user(launch: Launch) -> User:
    user = people.account_of(db(), launch.platform, launch.message.person.subject)
    if user is None:
        raise LaunchError("You have no account here that is connected to the LMS.")
    return user


def _context(launch: Launch) -> LtiContext:
    context = contexts.of_launch(db(), launch)
    if context is None:
        raise LaunchError(_NOT_CONNECTED)
    return context


def _page(name: str, launch: Launch, **values: object) -> Response:
    return frames.page(name, launch.platform, launch=launch, **values)
