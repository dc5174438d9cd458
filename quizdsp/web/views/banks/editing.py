"""The editor: opening a text, keeping it as a draft, previewing it and publishing it."""

import secrets
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flask import (
    Blueprint,
    flash,
    get_template_attribute,
    jsonify,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue

from quizdsp.authoring.isolation.trials import Preview
from quizdsp.courses.banks import drafts, history, previews, publishing, starting
from quizdsp.courses.planning import pictures
from quizdsp.store.models.banks import BankDraft
from quizdsp.store.models.courses import Course
from quizdsp.web import inputs, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import refusals
from quizdsp.web.views.banks import posted
from quizdsp.web.views.banks.browsing import asked_entry

bp = Blueprint("editing", __name__, url_prefix="/courses/<int:course_id>/bank")


@bp.get("/new")
@rules.course("instructor")
def new(course: Course) -> ResponseReturnValue:
    original = request.args.get("copy")
    return _editor(course, starting.copy_of(db(), course.id, original) if original else starting.example())


@bp.get("/edit")
@rules.course("instructor")
def edit(course: Course) -> ResponseReturnValue:
    number = request.args.get("number", type=int)
    return _editor(course, starting.next_version(db(), course.id, asked_entry(course), number))


@bp.get("/drafts/<int:draft_id>")
@rules.course("instructor")
def draft(course: Course, draft_id: int) -> ResponseReturnValue:
    """A colleague's draft opens as new text, so that it is never changed for them."""
    found = rules.load(BankDraft, draft_id)
    text = drafts.text_of(found)
    return _editor(course, text if found.user_id == user().id else replace(text, draft_id=None))


@bp.post("/drafts")
@rules.course("instructor")
def save(course: Course) -> ResponseReturnValue:
    kept = drafts.save(db(), user(), course.id, posted.text())
    return jsonify(
        id=kept.id, revision=kept.revision, title=kept.title, url=url_for(".draft", draft_id=kept.id)
    )


@bp.post("/drafts/<int:draft_id>/discard")
@rules.course("instructor")
def discard(course: Course, draft_id: int) -> ResponseReturnValue:
    if drafts.discard(db(), user(), rules.load(BankDraft, draft_id).id, posted.whole("revision") or 0):
        flash("Draft discarded.")
    else:
        flash("That draft has changed since this page was loaded, so it was kept.", "warning")
    return redirect(url_for("banks.browsing.index"))


@bp.post("/preview")
@rules.course("instructor")
def preview(course: Course) -> ResponseReturnValue:
    text, answers = posted.text(), posted.answers()
    shown = _preview(course, text, posted.whole("seed") or 0, answers)
    findings, trial = (get_template_attribute("banks/macros.html", name) for name in ("findings", "trial"))
    return jsonify(
        findings=findings(shown.findings, text.source),
        trial=trial(shown, answers) if shown.variant else None,
        retry=_was_busy(shown),
    )


@bp.post("/editor")
@rules.course("instructor")
def submit(course: Course) -> ResponseReturnValue:
    """Whichever button was pressed, the text is saved before anything can go wrong."""
    sent = posted.text()
    kept = drafts.save(db(), user(), course.id, sent)
    text = replace(sent, draft_id=kept.id, revision=kept.revision)
    action, over = inputs.text("do"), posted.whole("over")
    extra: dict[str, Any] = {"forked": sent.draft_id not in (None, kept.id)}
    with refusals():
        try:
            if action == "publish" or over is not None:
                return _publish(course, text if over is None else replace(text, base=over))
            if action == "test":
                publishing.require_pictures(db(), course.id, text.source)
                extra["report"] = previews.self_test(publishing.UNNAMED, text.source).findings
        except previews.BrokenError as error:
            extra["report"] = error.findings
            raise
        except publishing.OvertakenError as error:
            extra["overtaken"] = error.current
            extra["changes"] = history.changes(db(), course.id, text.name, text.base or 0, error.current)
            raise
    if action == "reroll" or "show" in request.form:
        return _editor(course, text, posted.whole("show"), **extra)
    return _editor(course, text, posted.whole("seed"), posted.answers(), **extra)


@bp.post("/withdraw")
@rules.course("instructor")
def withdraw(course: Course) -> ResponseReturnValue:
    name = inputs.text("template")
    publishing.withdraw(db(), course.id, name)
    flash("Withdrawn. To bring it back, publish it again.")
    return redirect(url_for("banks.browsing.question", template=name))


def _publish(course: Course, text: drafts.Text) -> ResponseReturnValue:
    version = publishing.publish(
        db(), user(), course.id, text.name, text.source, text.base, inputs.text("note")
    )
    drafts.discard(db(), user(), text.draft_id or 0, text.revision)
    flash(f"Published as version {version.number}.")
    return redirect(url_for("banks.browsing.question", template=version.template.name))


def _editor(
    course: Course,
    text: drafts.Text,
    seed: int | None = None,
    answers: Mapping[str, str] | None = None,
    **extra: Any,
) -> str:
    seed = secrets.randbelow(10**9) if seed is None else seed
    shown = _preview(course, text, seed, answers or {})
    others = drafts.of_template(db(), course.id, text.name) if text.base is not None else ()
    return render_template(
        "banks/editor.html",
        text=text,
        seed=seed,
        answers=answers or {},
        preview=shown,
        retry=_was_busy(shown),
        others=[other for other in others if other.id != text.draft_id],
        **{"report": None, "overtaken": None} | extra,
    )


def _preview(course: Course, text: drafts.Text, seed: int, answers: Mapping[str, str]) -> Preview:
    shown = previews.preview(publishing.UNNAMED, text.source, seed, answers)
    lacking = pictures.missing(db(), course.id, text.source) if shown.variant else ()
    return replace(shown, findings=(*shown.findings, *lacking))


def _was_busy(shown: Preview) -> bool:
    return any(finding.check == previews.BUSY for finding in shown.findings)
