"""Searching the bank, one question with its history, and the function list."""

import secrets
from functools import cache

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from quizdsp.authoring.format.template import Template
from quizdsp.authoring.formula.library import FunctionEntry, function_list
from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses import paging
from quizdsp.courses.banks import drafts, history, searching
from quizdsp.courses.planning import templates
from quizdsp.store.models.courses import Course
from quizdsp.web import navigation, rules
from quizdsp.web.context import db, user
from quizdsp.web.forms import page_number
from quizdsp.web.showing import pictures

bp = Blueprint("browsing", __name__, url_prefix="/courses/<int:course_id>/bank")
bp.add_app_template_global(templates.is_builtin)

PAGE_SIZE = 10
COMPACT_PAGE_SIZE = 50


@bp.app_template_global()
@cache
def function_groups() -> dict[str, list[FunctionEntry]]:
    groups: dict[str, list[FunctionEntry]] = {}
    for entry in function_list():
        groups.setdefault(entry.category, []).append(entry)
    return groups


@bp.get("/")
@navigation.entry("course", "Bank", order=40)
@rules.course("assistant")
def index(course: Course) -> ResponseReturnValue:
    asked = request.args
    found = searching.search(
        db(),
        course.id,
        asked.get("search", ""),
        asked.get("topic", ""),
        asked.get("difficulty", type=int),
        asked.get("origin", ""),
    )
    size = PAGE_SIZE if "samples" in asked else COMPACT_PAGE_SIZE
    number = paging.nearest(page_number(), len(found), size)
    shown = found[(number - 1) * size : number * size]
    loaded = zip(shown, searching.load(db(), shown), strict=True) if "samples" in asked else ()
    return render_template(
        "banks/index.html",
        page=paging.Page(shown, number, len(found), size),
        samples=[_sample(*pair, 0) for pair in loaded],
        filters={name: asked.get(name) or None for name in ("search", "topic", "difficulty", "origin")},
        topics=templates.topics(db(), course.id),
        drafts=drafts.of_user(db(), user(), course.id) if rules.has_role("instructor") else (),
    )


@bp.get("/question")
@rules.course("assistant")
def question(course: Course) -> ResponseReturnValue:
    entry = asked_entry(course)
    [template] = searching.load(db(), [entry])
    here = entry.origin != "shared"
    return render_template(
        "banks/question.html",
        entry=entry,
        source=template.source,
        variant=_sample(entry, template, secrets.randbits(32)),
        versions=history.versions(db(), course.id, template.id) if here else (),
        uses=history.uses(db(), course.id, template.id) if here else (),
    )


@bp.get("/version")
@rules.course("assistant")
def version(course: Course) -> ResponseReturnValue:
    name = request.args.get("template", "")
    entry = searching.find(db(), course.id, name)
    labels = {one.number: f"Version {one.number}" for one in history.versions(db(), course.id, name)}
    if templates.is_builtin(name):
        labels[history.BUILT_IN] = "The built-in question"
    number = request.args.get("number", entry.version, type=int)
    against = request.args.get("against", number - 1 if number - 1 in labels else None, type=int)
    source = history.source_of(db(), course.id, name, number)
    older = source if against is None else history.source_of(db(), course.id, name, against)
    return render_template(
        "banks/version.html",
        entry=entry,
        labels=labels,
        number=number,
        against=against,
        source=source,
        changes=history.diff(older, source),
    )


@bp.get("/functions")
@rules.course("assistant")
def functions(course: Course) -> ResponseReturnValue:
    return render_template("banks/functions.html")


def asked_entry(course: Course) -> searching.Entry:
    name, lender_id = request.args.get("template", ""), request.args.get("lender", type=int)
    return searching.find(db(), course.id, name, lender_id or None)


def _sample(entry: searching.Entry, template: Template, seed: int) -> Variant | None:
    variant = searching.sample(template, seed)
    return pictures.linked_in(entry.course.id, variant) if variant and entry.course else variant
