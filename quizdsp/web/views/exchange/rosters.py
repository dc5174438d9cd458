"""Importing a roster: upload it, see what it would change, then confirm."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.exchange import files
from quizdsp.exchange.rosters import importing
from quizdsp.exchange.rosters.columns import FIELDS, recognise
from quizdsp.exchange.rosters.reading import read_roster, read_roster_table
from quizdsp.exchange.tables.cells import Table
from quizdsp.store.models.courses import Course
from quizdsp.store.models.exchange import CourseFile
from quizdsp.web import inputs, rules, security
from quizdsp.web.context import db
from quizdsp.web.forms import refusals
from quizdsp.web.safeguards import asking
from quizdsp.web.views.exchange.uploads import ENCODINGS, chosen_encoding, uploaded

bp = Blueprint("rosters", __name__, url_prefix="/courses/<int:course_id>/people/roster")


@bp.route("/", methods=["GET", "POST"])
@security.accepts_upload
@rules.course("instructor")
def upload(course: Course) -> ResponseReturnValue:
    if request.method == "POST":
        with refusals():
            kept = files.keep_upload(db(), course.id, *uploaded())
            return redirect(url_for(".preview", file_id=kept.id))
    return render_template("exchange/roster_upload.html")


@bp.route("/<int:file_id>", methods=["GET", "POST"])
@rules.course("instructor")
def preview(course: Course, file_id: int) -> ResponseReturnValue:
    file = rules.load(CourseFile, file_id)
    if file.job_id:
        raise NotFoundError("This course has no such page.")
    table, columns, roster, plan = None, {}, None, None
    with refusals():
        table = read_roster_table(
            file.data, chosen_encoding(), header_row=inputs.optional_whole("header_row")
        )
        columns = _chosen_columns(table)
        roster = read_roster(table, columns)
        if inputs.text("action") == "import":
            # A new section, or extra time that comes back with a student, can move their deadlines.
            done = importing.apply(db(), course, roster, asking.about(course))
            files.discard(db(), file.id)
            added = done.count("new account") + done.count("enrol")
            flash(f"The roster is imported: {added} added, {done.count('update')} updated.")
            return redirect(url_for("teaching.people.index"))
        plan = importing.plan(db(), course, roster)
    return render_template(
        "exchange/roster_preview.html",
        file=file,
        table=table,
        columns=columns,
        roster=roster,
        plan=plan,
        fields=FIELDS,
        encodings=ENCODINGS,
    )


def _chosen_columns(table: Table) -> dict[str, int]:
    if not inputs.text("mapped"):
        return recognise(table.header, table.rows)
    columns = {field: column for field in FIELDS if (column := inputs.optional_whole(field)) is not None}
    if not all(0 <= column < table.width for column in columns.values()):
        raise RefusedError("The file has no such column.")
    return columns
