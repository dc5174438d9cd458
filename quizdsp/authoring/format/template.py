"""The template format: one TOML file, read into frozen data."""

import keyword
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import cast

from quizdsp.answers import FORMS, KINDS, Kind
from quizdsp.answers.wording import MAX_LABEL_LENGTH, are_labels
from quizdsp.authoring.errors import TemplateError, blamed_on, suggestion
from quizdsp.authoring.format.checks import CheckTemplate, read_checks
from quizdsp.authoring.format.decoding import normalise_text
from quizdsp.authoring.format.fields import Fields
from quizdsp.authoring.format.grids import read_grid
from quizdsp.authoring.format.names import check_definitions, check_names
from quizdsp.authoring.format.rubrics import CriterionTemplate, read_rubric
from quizdsp.authoring.format.text import Text, formulas_in, parse_text
from quizdsp.authoring.formula.syntax import Formula, parse_formula
from quizdsp.figures.grids import Grid
from quizdsp.figures.pictures import Picture

MAX_SOURCE_LENGTH = 100_000
MAX_PARTS = 20
MAX_OPTIONS = 26
MAX_MISTAKES = 20
_KEYS = ("title", "topic", "covers", "difficulty", "require", "prompt", "solution", "draw", "let", "part")
_PART_KEYS = ("name", "ask", "kind", "answer", "variables", "unit", "rtol", "atol", "form", "weight", "hint")
_MORE_PART_KEYS = (
    "mistakes",
    "labels",
    "items",
    "options",
    "follow_through",
    "other_ways",
    "start",
    "rubric",
    "checks",
    "input",
    "grid",
)


@dataclass(frozen=True)
class MistakeTemplate:
    name: str
    answer: Formula
    feedback: Text
    when: Formula | None


@dataclass(frozen=True)
class PartTemplate:
    name: str
    ask: Text
    kind: Kind
    answer: Formula
    variables: tuple[str, ...]
    unit: str | None
    rtol: float | None
    atol: float | None
    form: str | None
    weight: float
    hint: Text
    mistakes: tuple[MistakeTemplate, ...]
    options: Mapping[str, Text]
    follow_through: bool
    start: Formula | None = None
    # A text part's answer is prose, so its formula is only an empty string.
    model_answer: Text | None = None
    rubric: tuple[CriterionTemplate, ...] = ()
    # Further formulas for the answer, from other earlier parts, which follow-through tries too.
    other_ways: tuple[Formula, ...] = ()
    grid: Grid | None = None
    labels: tuple[str, ...] = ()
    items: tuple[str, ...] = ()
    checks: tuple[CheckTemplate, ...] = ()

    @cached_property
    def loosened(self) -> "PartTemplate":
        """As its mistakes see it: one need not be real where the right answer is."""
        return replace(self, kind="complex") if self.kind == "number" else self


@dataclass(frozen=True, eq=False)
class Template:
    """A parsed template. `definitions` holds the formula of every name: draws, lets and parts."""

    id: str
    source: str
    title: str
    topic: str
    covers: tuple[str, ...]
    difficulty: int
    prompt: Text
    solution: Text
    require: tuple[Formula, ...]
    draws: tuple[str, ...]
    parts: Mapping[str, PartTemplate]
    definitions: Mapping[str, Formula]
    # For its variants to carry, by the names in the source. A site's pages link to them instead.
    pictures: Mapping[str, Picture] = field(default_factory=dict)

    @property
    def variables(self) -> set[str]:
        return {variable for part in self.parts.values() for variable in part.variables}

    def __repr__(self) -> str:
        return f"Template({self.id!r})"


@lru_cache(maxsize=1024)
def parse_template(template_id: str, source: str) -> Template:
    with blamed_on(template_id):
        if len(source) > MAX_SOURCE_LENGTH:
            raise TemplateError(f"A template may hold at most {MAX_SOURCE_LENGTH:,} characters.")
        template = _read_template(template_id, source, Fields.parse(normalise_text(source)))
        check_definitions(template.definitions, template.draws, template.variables)
        check_names(_other_formulas(template), template.definitions, template.variables)
    return template


def default_topic(template_id: str, covers: tuple[str, ...]) -> str:
    """The folder in the id, or else the topic of the first formula covered."""
    named = [name for name in (template_id, *covers) if "/" in name]
    return named[0].split("/")[-2] if named else "other"


def _read_template(template_id: str, source: str, fields: Fields) -> Template:
    fields.allow_only(_KEYS)
    title = " ".join(fields.required("title").split())
    difficulty = fields.get("difficulty", int)
    if difficulty not in (None, 1, 2, 3):
        raise fields.error("difficulty", "'difficulty' is 1, 2 or 3.")
    fields.required("prompt")
    definitions: dict[str, Formula] = {}
    for table in (fields.table("draw"), fields.table("let")):
        for name in table.keys():  # noqa: SIM118
            _define(definitions, name, _formula(table, name))
    parts = [_read_part(table) for table in fields.tables("part")]
    if not 1 <= len(parts) <= MAX_PARTS:
        raise fields.error("part", f"A template needs from 1 to {MAX_PARTS} [[part]] tables.")
    for part in parts:
        _define(definitions, part.name, part.answer)
    covers = tuple(fields.strings("covers"))
    return Template(
        id=template_id,
        source=source,
        title=title,
        topic=fields.get("topic", str) or default_topic(template_id, covers),
        covers=covers,
        difficulty=difficulty or 1,
        prompt=_text(fields, "prompt"),
        solution=_text(fields, "solution"),
        require=_formulas(fields, "require"),
        draws=tuple(fields.table("draw").keys()),
        parts={part.name: part for part in parts},
        definitions=definitions,
    )


def _define(definitions: dict[str, Formula], name: str, formula: Formula) -> None:
    if name in ("prompt", "solution", "require"):
        raise TemplateError(f"'{name}' belongs at the top of the file, above the first table.", formula.line)
    if not (name.isidentifier() and name.isascii() and len(name) <= 40) or keyword.iskeyword(name):
        cause = f"'{name}' cannot be a name. Use up to 40 letters, digits and _, and no word of the language."
        raise TemplateError(cause, formula.line)
    if name in definitions:
        raise TemplateError(f"'{name}' is defined twice.", formula.line)
    definitions[name] = formula


def _read_part(fields: Fields) -> PartTemplate:
    fields.allow_only((*_PART_KEYS, *_MORE_PART_KEYS))
    kind, form = fields.required("kind"), fields.get("form", str)
    for key, value, known in (("kind", kind, KINDS), ("form", form, FORMS)):
        if value is not None and value not in known:
            hint = suggestion(value, known) or f" Choose from: {', '.join(known)}."
            raise fields.error(key, f"Unknown {key} '{value}'.{hint}")
    variables = tuple(fields.strings("variables"))
    if (kind == "expression") != bool(variables):
        raise fields.error(
            "variables", 'An expression part, and no other, lists its variables: variables = ["z"].'
        )
    weight = fields.number("weight", 1000)
    if weight == 0:
        raise fields.error("weight", "'weight' must be more than 0.")
    fields.required("ask")
    written = kind == "text" and bool(fields.required("answer"))
    return PartTemplate(
        name=fields.required("name"),
        ask=_text(fields, "ask"),
        kind=cast(Kind, kind),
        answer=parse_formula('""', fields.line("answer")) if written else _formula(fields, "answer"),
        variables=variables,
        unit=fields.get("unit", str),
        rtol=fields.number("rtol", 0.5),
        atol=fields.number("atol", math.inf),
        form=form,
        weight=weight or 1.0,
        hint=_text(fields, "hint"),
        mistakes=_read_mistakes(fields),
        options=_read_options(fields, kind),
        follow_through=fields.get("follow_through", bool) is not False,
        start=_read_start(fields, kind),
        labels=_read_labels(fields, "labels"),
        items=_read_items(fields, kind),
        model_answer=_text(fields, "answer") if written else None,
        rubric=read_rubric(fields, kind),
        checks=read_checks(fields, kind),
        other_ways=_formulas(fields, "other_ways"),
        grid=read_grid(fields, kind),
    )


def _read_labels(part: Fields, key: str) -> tuple[str, ...]:
    labels = tuple(part.strings(key))
    if not are_labels(labels) or len(set(labels)) < len(labels):
        raise part.error(key, f"'{key}' lists different names, each of 1 to {MAX_LABEL_LENGTH} characters.")
    return labels


def _read_items(part: Fields, kind: str) -> tuple[str, ...]:
    if (items := _read_labels(part, "items")) and kind != "sequence":
        raise part.error("items", "Only a sequence part has 'items'.")
    return items


def _read_start(part: Fields, kind: str) -> Formula | None:
    if "start" not in part.keys():  # noqa: SIM118
        return None
    if kind != "sequence":
        raise part.error("start", "Only a sequence part has a 'start'.")
    return _formula(part, "start")


def _read_options(part: Fields, kind: str) -> dict[str, Text]:
    options = part.table("options")
    names = options.keys()
    if not (2 <= len(names) <= MAX_OPTIONS if kind == "choice" else not names):
        example = "options = { yes = 'Stable', no = 'Unstable' }"
        raise part.error(
            "options", f"A choice part, and no other, has 2 to {MAX_OPTIONS} options: {example}."
        )
    return {name: _text(options, name) for name in names}


def _read_mistakes(part: Fields) -> tuple[MistakeTemplate, ...]:
    mistakes: dict[str, MistakeTemplate] = {}
    for number, fields in enumerate(part.tables("mistakes"), 1):
        fields.allow_only(("name", "answer", "feedback", "when"))
        fields.required("feedback")
        name = fields.get("name", str) or f"mistake-{number}"
        if name in mistakes or number > MAX_MISTAKES or len(name) > 60:
            cause = (
                f"A part has at most {MAX_MISTAKES} mistakes, each with its own name of up to 60 characters."
            )
            raise fields.error("name", cause)
        when = _formula(fields, "when") if fields.get("when", str) else None
        mistakes[name] = MistakeTemplate(name, _formula(fields, "answer"), _text(fields, "feedback"), when)
    return tuple(mistakes.values())


def _formula(fields: Fields, key: str) -> Formula:
    source = fields.formula_source(key)
    return parse_formula(source, fields.line_of(key, source))


def _formulas(fields: Fields, key: str) -> tuple[Formula, ...]:
    return tuple(parse_formula(source, fields.line_of(key, source)) for source in fields.strings(key))


def _text(fields: Fields, key: str) -> Text:
    source = fields.get(key, str) or ""
    return parse_text(source, fields.line_of(key, source))


def _other_formulas(template: Template) -> Iterator[tuple[Formula, frozenset[str]]]:
    """Every formula that is not a definition, with the names bound around it."""
    texts = [template.prompt, template.solution]
    formulas: list[Formula | None] = list(template.require)
    for part in template.parts.values():
        texts += [
            part.ask,
            part.hint,
            *part.options.values(),
            *(mistake.feedback for mistake in part.mistakes),
            *(check.text for check in part.checks),
            *(criterion.text for criterion in part.rubric),
            *([part.model_answer] if part.model_answer else []),
        ]
        formulas += [part.start, *part.other_ways]
        formulas += [check.test for check in part.checks]
        formulas += [formula for mistake in part.mistakes for formula in (mistake.answer, mistake.when)]
    yield from ((formula, frozenset()) for formula in formulas if formula)
    for text in texts:
        yield from formulas_in(text.pieces)
