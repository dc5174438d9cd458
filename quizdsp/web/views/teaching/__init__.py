"""The pages on which instructors and assistants run a course."""

from typing import Any

from flask import Blueprint, current_app, request

from quizdsp.courses.timing import release, schedule
from quizdsp.web import inputs
from quizdsp.web.views.teaching import (
    course,
    course_grade,
    exceptions,
    gradebook,
    grants,
    jobs,
    live,
    many,
    marking,
    marking_screen,
    next_term,
    people,
    questions,
    quizzes,
    regrading,
    results,
)

bp = Blueprint("teaching", __name__)
for _area in (
    course,
    course_grade,
    next_term,
    exceptions,
    gradebook,
    grants,
    jobs,
    live,
    many,
    marking,
    marking_screen,
    people,
    questions,
    quizzes,
    regrading,
    results,
):
    bp.register_blueprint(_area.bp)

bp.add_app_template_global(release.solutions_shown)
bp.add_app_template_filter(schedule.format_local, "local_field")
bp.add_app_template_filter(inputs.percentage, "percentage_field")


@bp.app_url_defaults
def _default_quiz(endpoint: str, values: dict[str, Any]) -> None:
    """On a quiz's pages, `url_for` need not be told which quiz."""
    quiz_id = (request.view_args or {}).get("quiz_id") if request else None
    if quiz_id and current_app.url_map.is_endpoint_expecting(endpoint, "quiz_id"):
        values.setdefault("quiz_id", quiz_id)
