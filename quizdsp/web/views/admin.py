"""The site administrator's pages."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses import personal_data
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import access, administration, links, membership, site
from quizdsp.exchange.files import EXPORT_LIFETIME
from quizdsp.store.models.accounts import User
from quizdsp.web import downloads, inputs, navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import page_number, refusals
from quizdsp.web.safeguards import edits

bp = Blueprint("admin", __name__, url_prefix="/admin")


@bp.route("/", methods=["GET", "POST"])
@navigation.entry("main", "Admin", order=90)
@navigation.entry("admin", "Site", order=10)
@rules.admin
def settings() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            with edits.editing(lambda: vars(site.load(db()))):
                switches = {name: name in request.form for name in ("guest_practice", "open_sign_up")}
                room = inputs.optional_whole("account_megabytes")
                room = site.load(db()).account_megabytes if room is None else room
                site.save(
                    db(), site.SiteSettings(name=inputs.text("name"), account_megabytes=room, **switches)
                )
            flash("Saved.")
            return redirect(url_for(".settings"))
    return render_template("admin/settings.html", settings=vars(site.load(db())))


@bp.get("/people/")
@navigation.entry("admin", "People", order=20)
@rules.admin
def people() -> ResponseReturnValue:
    page = administration.people(db(), request.args.get("search", ""), page_number())
    return render_template("admin/people.html", page=page)


@bp.route("/people/new", methods=["GET", "POST"])
@rules.admin
def add_teacher() -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            return _link_page(
                administration.add_teacher(db(), login=inputs.text("login"), name=inputs.text("name"))
            )
    return render_template("admin/new_teacher.html")


@bp.route("/people/<int:user_id>", methods=["GET", "POST"])
@rules.admin
def person(user_id: int) -> ResponseReturnValue:
    person = access.account_for_admin(db(), user(), user_id)
    if request.method == "POST":
        with refusals():
            with edits.editing(lambda: _rights(person), person):
                administration.set_rights(
                    db(), person, is_admin="is_admin" in request.form, can_teach="can_teach" in request.form
                )
            flash("Saved.")
            return redirect(url_for(".people" if user().is_admin else "student.courses"))
    return render_template(
        "admin/person.html",
        person=person,
        rights=_rights(person),
        memberships=membership.courses_of(db(), person),
    )


@bp.post("/people/<int:user_id>/link")
@rules.admin
def password_link(user_id: int) -> ResponseReturnValue:
    return _link_page(access.account_for_admin(db(), user(), user_id))


@bp.get("/people/<int:user_id>/data")
@rules.admin
def export_person(user_id: int) -> ResponseReturnValue:
    person = access.account_for_admin(db(), user(), user_id)
    return downloads.download(f"quizdsp-person-{person.id}.json", personal_data.export(db(), person))


@bp.route("/people/<int:user_id>/delete", methods=["GET", "POST"])
@rules.admin
def delete_person(user_id: int) -> ResponseReturnValue:
    person = access.account_for_admin(db(), user(), user_id)
    if request.method == "POST":
        with refusals():
            name, is_own = person.name, person == user()
            if inputs.text("name").casefold().split() != name.casefold().split():
                raise RefusedError("That is not this person's name, so nothing was deleted.", "name")
            personal_data.erase(db(), person)
            flash(f"Deleted {name}.")
            return redirect(url_for("home.index" if is_own else ".people"))
    return render_template("admin/delete.html", person=person, file_days=EXPORT_LIFETIME.days)


@bp.get("/courses")
@navigation.entry("admin", "Courses", order=30)
@rules.admin
def courses() -> ResponseReturnValue:
    return render_template("admin/courses.html", page=administration.all_courses(db(), page_number()))


def _rights(person: User) -> edits.Fields:
    return {"is_admin": person.is_admin, "can_teach": person.can_teach}


def _link_page(person: User) -> str:
    return render_template("admin/link.html", person=person, token=links.issue(db(), person))
