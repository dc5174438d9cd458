"""Who is in a course: roles, the join code, invitations, password links and extra time."""

from typing import cast

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.people import access, accounts, join_codes, links, membership, sections
from quizdsp.courses.people.lists import everyone
from quizdsp.courses.planning import own_dates, quizzes
from quizdsp.store.models.accounts import User
from quizdsp.store.models.courses import Course, Membership, Role
from quizdsp.web import inputs, navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.downloads import csv_download
from quizdsp.web.forms import refusals
from quizdsp.web.lists.showing import shown
from quizdsp.web.safeguards import asking, edits
from quizdsp.web.views.teaching.notices import warn_of_ended_attempts

bp = Blueprint("people", __name__, url_prefix="/courses/<int:course_id>/people")


@bp.get("/")
@navigation.entry("course", "People", order=50)
@rules.course("assistant")
def index(course: Course) -> ResponseReturnValue:
    listing = everyone.of_course(db(), course, with_extra_time=rules.has_role("instructor"))
    counts = everyone.count_by_status(db(), listing, "asked", "undelivered", "off-roster", "duplicates")
    invited = set(db().scalars(listing.select(User.id).where(accounts.INVITED)))
    return render_template(
        "teaching/people.html", course=course, list=shown(listing), counts=counts, invited=invited
    )


@bp.post("/join-code")
@rules.course("instructor")
def change_code(course: Course) -> ResponseReturnValue:
    with edits.editing(lambda: {"join_code": course.join_code}, course, together=True):
        (join_codes.withdraw if inputs.text("action") == "withdraw" else join_codes.renew)(db(), course)
    flash("This is the new join code." if course.join_code else "Nobody can join by code now.")
    return redirect(url_for(".index"))


@bp.route("/new", methods=["GET", "POST"])
@rules.course("instructor")
def add(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            with asking.about(course):  # Extra time that comes back with a student can put off a release.
                member = membership.invite(
                    db(),
                    course,
                    login=inputs.text("login"),
                    name=inputs.text("name"),
                    role=cast(Role, inputs.text("role")),
                    student_number=inputs.text("student_number"),
                )
            flash(f"{member.user.name} is in the course as {member.role}.")
            return redirect(url_for(".edit", user_id=member.user_id))
    return render_template("teaching/new_member.html")


@bp.route("/<int:user_id>", methods=["GET", "POST"])
@rules.course("instructor")
def edit(course: Course, user_id: int) -> ResponseReturnValue:
    member = access.member_of(db(), course.id, user_id)
    if request.method == "POST":
        extra_before = member.extra_time_percent
        with refusals():
            with asking.about(course), edits.editing(lambda: _fields(member), member):
                membership.update_member(
                    db(),
                    user(),
                    member,
                    role=cast(Role, inputs.text("role")),
                    student_number=inputs.text("student_number"),
                    section=inputs.text("section"),
                    extra_time_percent=inputs.optional_whole("extra_time_percent") or 0,
                )
                sections.set_limit(db(), member, request.form.getlist("limited_to") or None)
            flash("Saved.")
            if member.extra_time_percent > extra_before:
                for quiz in quizzes.of_course(db(), course):
                    warn_of_ended_attempts(quiz, member.user_id)
            return redirect(url_for("student.course" if user_id == user().id else ".index"))
    names = sorted({*own_dates.section_names(db(), course.id), *(member.limited_to or ())})
    return render_template("teaching/member.html", member=member, fields=_fields(member), sections=names)


def _fields(member: Membership) -> edits.Fields:
    texts = {name: getattr(member, name) for name in ("role", "student_number", "section")}
    return texts | {
        "extra_time_percent": member.extra_time_percent or None,
        "limited_to": member.limited_to or [],
    }


@bp.post("/<int:user_id>/remove")
@rules.course("instructor")
def remove(course: Course, user_id: int) -> ResponseReturnValue:
    member = access.member_of(db(), course.id, user_id)
    with asking.about(course):
        membership.remove(db(), member)
    flash(f"{member.user.name} has left the course. Their work and details return if they rejoin.")
    return redirect(url_for("student.courses" if user_id == user().id else ".index"))


@bp.post("/<int:user_id>/link")
@rules.course("instructor")
def password_link(course: Course, user_id: int) -> ResponseReturnValue:
    member = access.member_of(db(), course.id, user_id)
    return render_template(
        "teaching/links.html", links=[(member, links.issue_for_member(db(), user(), member))]
    )


@bp.post("/invitations")
@rules.course("instructor")
def invitations(course: Course) -> ResponseReturnValue:
    invited = membership.invitations(db(), user(), course)
    if inputs.text("format") != "csv":
        return render_template("teaching/links.html", links=invited)
    rows = [
        [
            member.user.name,
            member.user.login or "",
            member.user.email or "",
            url_for("account.welcome", token=token, _external=True),
        ]
        for member, token in invited
    ]
    return csv_download("invitations.csv", [["Name", "Login", "Email", "Link"], *rows])
