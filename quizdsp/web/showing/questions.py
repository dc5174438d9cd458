"""Between a variant and a page: reading its answer boxes, and showing how their text is understood."""

import re
from collections.abc import Sequence
from functools import lru_cache

from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup, escape
from werkzeug.datastructures import MultiDict

from quizdsp import answers
from quizdsp.answers.wording import NO_WORDING
from quizdsp.authoring import markup
from quizdsp.authoring.variants import plots
from quizdsp.authoring.variants.variant import Part
from quizdsp.courses.stored_variants import AnswerFormat
from quizdsp.figures.grids import Grid
from quizdsp.figures.sketches import grid_scales

_NOTHING = Markup()
MULTILINE_KINDS = ("text", "filter")
# A reading carries 12 figures. A decimal that fills nearly all of them is one that does not end.
_ENDLESS_DECIMAL = re.compile(r"(?<![\d.])(?=[0.]*[1-9](?:\.?\d){10})(0\.0*\d{5}|[1-9]\d*\.\d{4})\d+")


def read_answer(form: MultiDict[str, str], name: str) -> str:
    """Ticked options are joined by commas. A form sends line ends as CRLF, where a script sends LF."""
    return ", ".join(form.getlist(name)).replace("\r\n", "\n")


def in_box(part: Part, text: str) -> str:
    """What the part's box sends back if left alone. Paper and the API can give texts that no box holds."""
    if part.kind in MULTILINE_KINDS:
        return text.replace("\r\n", "\n").replace("\r", "\n")
    if part.kind != "choice":
        return text.replace("\r", " ").replace("\n", " ")
    keys = [option.key for option in part.options]
    chosen = text.split(", ") if text else []
    if not set(chosen) <= set(keys):
        try:
            chosen = AnswerFormat.of(part).read(text).text.split(", ")
        except answers.UnreadableAnswerError:
            return ""
    return ", ".join(key for key in keys if key in chosen) if part.multiple or len(chosen) == 1 else ""


def notation(part: Part | AnswerFormat) -> dict[str, object]:
    """What a reader of the part's answers must know, none of which hints at the reference."""
    known = {"kind": part.kind, "variables": part.variables, "unit": part.unit, "form": part.form}
    words = {name: listed for name in ("labels", "items") if (listed := getattr(part.wording, name))}
    return known | words | ({} if part.start is None else {"start": part.start})


def box_notes(part: Part) -> tuple[Markup, Markup]:
    """`notation` as JSON for an attribute in single quotes, and the line of help under the box."""
    return _box_notes(AnswerFormat.of(part))


@lru_cache(maxsize=2048)
def _box_notes(part: AnswerFormat) -> tuple[Markup, Markup]:
    return htmlsafe_json_dumps(notation(part), sort_keys=True), escape(_help(part))


def _help(part: AnswerFormat) -> str:
    form, example = demanded_form(part), f"For example: {notation_example(part)}"
    # Most forms come with their own example, which is enough for a single value.
    if form and "such as" in form and part.kind in ("number", "integer"):
        return f"Give the answer as {form}."
    return f"Give the answer as {form}. {example}" if form else example


def notation_example(part: Part | AnswerFormat) -> str:
    return answers.notation_example(part.kind, variables=part.variables, unit=part.unit, form=part.form)


def demanded_form(part: Part | AnswerFormat) -> str | None:
    return answers.FORMS.get(part.form or "")


def part_reading(part: Part | AnswerFormat, text: str) -> tuple[bool, Markup]:
    if part.kind == "choice" or not text:
        return True, _NOTHING
    return _reading(part if isinstance(part, AnswerFormat) else AnswerFormat.of(part), text)


def reading(
    kind: answers.Kind,
    text: str,
    *,
    variables: Sequence[str],
    unit: str | None,
    form: str | None,
    start: int | None = None,
    wording: answers.Wording = NO_WORDING,
) -> tuple[bool, Markup]:
    """Whether the text can be read, and HTML that shows it typeset or says what to change."""
    return _reading(AnswerFormat(kind, tuple(variables), unit, form, (), start, wording), text)


def _reading(answer_format: AnswerFormat, text: str) -> tuple[bool, Markup]:
    if not text.strip():
        return True, _NOTHING
    latex, trouble = answer_format.understand(text)
    if trouble:
        return False, Markup('<span class="unreadable">{}</span>').format(trouble)
    if answer_format.kind == "text":
        typeset = markup.render_written(text)
        return True, Markup(f'<div class="written">{typeset}</div>' if 'class="math' in typeset else "")
    latex = _ENDLESS_DECIMAL.sub(r"\1{\\ldots}", latex)
    return True, Markup("Read as " + markup.render_math(rf"\displaystyle {latex}"))


def plot_settings(grid: Grid) -> dict[str, object]:
    """The grid, and the size of its frame in the drawing, for the script that draws on it."""
    x, y = grid_scales(grid)
    return grid.to_json() | {"width": x.end, "height": y.start}


def plot_marks(part: Part | AnswerFormat, text: str) -> dict[str, object] | None:
    """What the text puts on a plot, as JSON data."""
    marks = plots.drawn_marks(part, text)
    return marks._asdict() if marks else None


def plot_svg(part: Part, text: str = "", *, with_key: bool = False) -> Markup:
    return Markup(plots.answer_drawing(part, text, with_key=with_key).svg)
