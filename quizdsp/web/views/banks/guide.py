"""The manual's pages on writing questions, served by the site so that they always match it."""

import re
from functools import cache
from pathlib import Path

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue
from markupsafe import Markup

import quizdsp
from quizdsp.authoring.markup import render_markdown
from quizdsp.store.models.courses import Course
from quizdsp.web import rules

bp = Blueprint("guide", __name__, url_prefix="/courses/<int:course_id>/bank")

_PACKAGE = Path(quizdsp.__file__).parent
# A wheel has them inside the package, and a checkout beside it.
_FOLDER = _PACKAGE / "docs" if (_PACKAGE / "docs").is_dir() else _PACKAGE.parent / "docs"
_PAGES = ("authoring", "templates")
_LINK = re.compile(r"\[([^\]]+)\]\(([\w-]+)\.md((?:#[\w-]+)?)\)")
_HEADING = re.compile(r"<(h[23])>([^<]+)")


@bp.get(f"/guide/<any({', '.join(_PAGES)}):page>")
@rules.course("assistant")
def show(course: Course, page: str) -> ResponseReturnValue:
    return render_template("banks/guide.html", html=_html(page))


@cache
def _html(page: str) -> Markup:
    """With links to these pages kept, and those to the rest of the manual as plain words."""
    source = (_FOLDER / f"{page}.md").read_text(encoding="utf-8")
    text = _LINK.sub(
        lambda link: f"[{link[1]}]({link[2]}{link[3]})" if link[2] in _PAGES else link[1], source
    )
    return Markup(_HEADING.sub(_with_anchor, render_markdown(text)))


def _with_anchor(heading: re.Match[str]) -> str:
    anchor = re.sub(r"[^\w -]", "", heading[2].lower()).replace(" ", "-")
    return f'<{heading[1]} id="{anchor}">{heading[2]}'
