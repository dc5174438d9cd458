"""The filters and globals that every template has."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from string import ascii_lowercase

from flask import Flask, g, request, url_for
from markupsafe import Markup

from quizdsp import __version__
from quizdsp.answers.limits import MAX_WRITTEN_LENGTH
from quizdsp.authoring import markup
from quizdsp.authoring.catalog import TOPICS
from quizdsp.authoring.variants.variant import Figure
from quizdsp.courses.timing import schedule
from quizdsp.web import context, forms, navigation, rules
from quizdsp.web.safeguards import edits
from quizdsp.web.serving.framework import as_html
from quizdsp.web.showing import designs, pictures, questions
from quizdsp.web.view_facts import marked


def markdown(text: str, figures: Sequence[Figure] = ()) -> Markup:
    return Markup(markup.render_markdown(text, pictures.linked(text, figures)))


def inline_markdown(text: str, figures: Sequence[Figure] = ()) -> Markup:
    return Markup(markup.render_inline(text, pictures.linked(text, figures)))


def written(text: str) -> Markup:
    return Markup(markup.render_written(text))


def math(latex: str, display: bool = False) -> Markup:
    return Markup(markup.render_math(latex, display))


def attributes(values: Mapping[str, object]) -> Markup:
    """HTML attributes: True gives a bare name, and None or False nothing."""
    written = [
        f" {name.replace('_', '-')}"
        if value is True
        else f' {name.replace("_", "-")}="{as_html(str(value))}"'
        for name, value in values.items()
        if value is not None and value is not False
    ]
    return Markup("".join(written))


def when(moment: datetime | None, zone: str | None = None) -> Markup:
    """A time in the given zone, else the course's, else the reader's own. The zone is always named."""
    if moment is None:
        return Markup()
    zone = zone or (g.course.time_zone if "course" in g else None)
    extra = attributes({"datetime": moment.isoformat(timespec="seconds"), "data-local": zone is None})
    return Markup("<time{}>{}</time>").format(extra, schedule.format_time(moment, zone or "UTC"))


def duration(span: timedelta) -> str:
    hours, seconds = divmod(round(span.total_seconds()), 3600)
    amounts = {"h": hours, "min": seconds // 60, "s": seconds % 60}
    return " ".join(f"{amount} {unit}" for unit, amount in amounts.items() if amount) or "0 s"


def percent(score: float | None) -> str:
    """A score from 0 to 1, or more with a bonus. Rounding never shows full marks for less."""
    return "–" if score is None else f"{round(100 * (score if score > 1 - 1e-9 else min(score, 0.99)))}%"


def points(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}".rstrip("0").rstrip(".")


def counted(count: float, one: str, many: str | None = None) -> str:
    return f"{points(count)} {one if count == 1 else many or one + 's'}"


def letter(index: int) -> str:
    return ascii_lowercase[index % 26] * (index // 26 + 1)


def static(filename: str) -> str:
    return _static_under(request.script_root, filename)


@lru_cache(maxsize=1024)
def _static_under(_script_root: str, filename: str) -> str:
    return url_for("static", filename=filename)


def is_staff_page() -> bool:
    rule = marked("rule")
    return rule is not None and rule.name in ("admin", "teacher", "course assistant", "course instructor")


def init_app(app: Flask) -> None:
    jinja = app.jinja_env
    jinja.trim_blocks = jinja.lstrip_blocks = True
    for function in (
        markdown,
        inline_markdown,
        written,
        math,
        attributes,
        when,
        duration,
        percent,
        points,
        counted,
    ):
        app.add_template_filter(function)
    for helper in (
        letter,
        static,
        context.account,
        context.visitor,
        navigation.menu,
        rules.has_role,
        is_staff_page,
        forms.sent,
        forms.take_refusal,
        forms.newer_value,
        forms.came_from,
        forms.page_url,
        designs.design_view,
        questions.in_box,
        questions.box_notes,
        questions.notation_example,
        questions.part_reading,
        questions.reading,
        questions.plot_settings,
        questions.plot_marks,
        questions.plot_svg,
    ):
        app.add_template_global(helper)
    jinja.globals.update(
        version=__version__, edits=edits, TOPICS=TOPICS, MAX_WRITTEN_LENGTH=MAX_WRITTEN_LENGTH
    )
    jinja.globals["ui"] = jinja.get_template("macros/ui.html").module
    jinja.globals["q"] = jinja.get_template("macros/question.html").module
