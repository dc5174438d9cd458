"""What an instructor can do to many people at once, after ticking them in a list."""

from collections.abc import Callable
from typing import NamedTuple

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from quizdsp.courses.entry import outbox
from quizdsp.courses.people.lists import changes
from quizdsp.courses.people.lists.listing import Listing
from quizdsp.courses.results import bulk_overrides, gradebook, listings
from quizdsp.store.models.courses import Course, Membership
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import inputs, rules
from quizdsp.web.context import db, user
from quizdsp.web.lists.acting import Members, act
from quizdsp.web.templating import counted

bp = Blueprint("many", __name__, url_prefix="/courses/<int:course_id>")


class _Work(NamedTuple):
    name: str
    score: float | None
    attempts: int


@bp.route("/people/remove", methods=["GET", "POST"])
@rules.course("instructor")
def remove(course: Course) -> ResponseReturnValue:
    def change(members: Members) -> str:
        changes.remove(db(), course, members)
        return f"{counted(len(members), 'person has', 'people have')} left the course."

    others = Listing(course, within=[Membership.user_id != user().id])
    return act(others, "lists/remove.html", change, lambda members: [member.role for member in members])


@bp.route("/people/section", methods=["GET", "POST"])
@rules.course("instructor")
def set_section(course: Course) -> ResponseReturnValue:
    def change(members: Members) -> str:
        changes.set_section(db(), user(), course, members, inputs.text("section"))
        return f"Moved {counted(len(members), 'person', 'people')}."

    return act(Listing(course), "lists/section.html", change, lambda members: [m.section for m in members])


@bp.route("/people/invite", methods=["GET", "POST"])
@rules.course("instructor")
def invite(course: Course) -> ResponseReturnValue:
    def change(members: Members) -> str:
        invited = outbox.invite(db(), course, _ids(members))
        left_out = counted(len(members) - invited, "person", "people")
        sent = f"{counted(invited, 'invitation is', 'invitations are')} on the way."
        return (
            sent
            if invited == len(members)
            else f"{sent} Left out: {left_out} already in, or with no address."
        )

    return act(Listing(course), "lists/invite.html", change)


@bp.route("/manage/quizzes/<int:quiz_id>/results/marks", methods=["GET", "POST"])
@rules.course("instructor")
def set_marks(course: Course, quiz: Quiz) -> ResponseReturnValue:
    def change(members: Members) -> str:
        points = None if "clear" in request.form else inputs.number("points")
        job = bulk_overrides.override_marks(db(), user(), quiz, _ids(members), points, inputs.text("comment"))
        return f"{counted(len(members), 'mark')} {'will all be changed in a moment' if job else 'changed'}."

    return _act_on_marks(quiz, "lists/marks.html", change)


@bp.route("/manage/quizzes/<int:quiz_id>/results/excuse", methods=["GET", "POST"])
@rules.course("instructor")
def excuse(course: Course, quiz: Quiz) -> ResponseReturnValue:
    def change(members: Members) -> str:
        job = bulk_overrides.excuse(db(), user(), quiz, _ids(members), inputs.text("reason"))
        return f"{counted(len(members), 'student')} {'will be excused in a moment' if job else 'excused'}."

    return _act_on_marks(quiz, "lists/excuse.html", change)


def _act_on_marks(quiz: Quiz, page: str, change: Callable[[Members], str]) -> ResponseReturnValue:
    """The page names those who have work that would be set aside, and is refused once if more has come."""

    def work(members: Members) -> list[_Work]:
        found = (
            _Work(each.member.user.name, each.mark.score if each.mark else None, len(each.attempts))
            for each in gradebook.results(db(), quiz, members)
        )
        return [each for each in found if each.score is not None or each.attempts]

    return act(listings.of_quiz(quiz), page, change, work, quiz=quiz, work=work)


def _ids(members: Members) -> list[int]:
    return [member.user_id for member in members]
