"""A drawn question and its marks: plain data that can be stored and shown without the bank."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Self

from quizdsp.answers import Expected, Kind, Verdict, Wording, prepare
from quizdsp.answers.phrases.asks import items_in, labels_in
from quizdsp.figures.grids import Grid
from quizdsp.figures.masks import Limit
from quizdsp.figures.pictures import Picture, svg_of


@dataclass(frozen=True)
class Figure:
    """An SVG drawing, which a text places with `![alt](figure:NAME)`.

    An uploaded `picture` is known by its file's name, and has no `svg` until `with_pictures` puts it inside.
    """

    name: str
    svg: str
    alt: str
    picture: str = ""

    def to_json(self) -> dict[str, str]:
        drawing = {"name": self.name, "svg": self.svg, "alt": self.alt}
        return drawing | {"picture": self.picture} if self.picture else drawing


@dataclass(frozen=True)
class Option:
    """One option of a choice. The key is its letter after shuffling, so it gives nothing away."""

    key: str
    text: str


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that the author foresaw. Its name is the same in every variant."""

    name: str
    answer: str
    feedback: str


@dataclass(frozen=True)
class Criterion:
    """One thing that a marker looks for in a written answer. `points` weigh it against the others."""

    name: str
    text: str
    points: float


@dataclass(frozen=True)
class Check:
    """One condition on a design. Its test is in the template; `limits` are its share of the mask."""

    name: str
    text: str
    weight: float
    limits: tuple[Limit, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"limits": [limit.to_json() for limit in self.limits]}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(**{**data, "limits": tuple(map(Limit.from_json, data["limits"]))})


@dataclass(frozen=True)
class Part:
    """One answer box. `hint` is shown on request.

    Secret until release: `reference`, `reference_latex`, `mistakes`, `rubric`, `checks` and `option_names`,
    which are the author's names for `options`. A text part's `reference` is its model answer, in Markdown.
    """

    name: str
    ask: str
    kind: Kind
    reference: str
    variables: tuple[str, ...] = ()
    unit: str | None = None
    options: tuple[Option, ...] = ()
    hint: str = ""
    mistakes: tuple[Mistake, ...] = ()
    weight: float = 1.0
    rtol: float | None = None
    atol: float | None = None
    form: str | None = None
    multiple: bool = False
    reference_latex: str = ""
    option_names: tuple[str, ...] = ()
    start: int | None = None
    rubric: tuple[Criterion, ...] = ()
    grid: Grid | None = None
    labels: tuple[str, ...] = ()
    items: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()

    @property
    def input(self) -> Literal["text", "plot"]:
        """Whether the answer is only typed, or can be drawn on `grid` too."""
        return "plot" if self.grid else "text"

    @cached_property
    def wording(self) -> Wording:
        """The author's `labels` and `items`, with those that the question itself shows."""
        items = (self.items or items_in(self.ask)) if self.kind == "sequence" else ()
        if not self.reference:  # It is hidden, and whoever hid it has settled the items.
            items = self.items
        elif len(items) != self.reference.count(",") + 1:
            items = ()  # The question lists something other than its answer's items.
        options = tuple(option.text for option in self.options)
        return Wording((*self.labels, *labels_in(self.ask)), items, options)

    @cached_property
    def expected(self) -> Expected:
        return Expected(
            kind=self.kind,
            reference=self.reference,
            variables=self.variables,
            unit=self.unit,
            rtol=self.rtol,
            atol=self.atol,
            form=self.form,
            options=tuple(option.key for option in self.options),
            start=self.start,
            wording=self.wording,
        )

    def rejects(self, answer: str) -> bool:
        """Whether a foreseen answer is wrong in this draw. A design's are sifted as they are drawn."""
        key = prepare(self.expected)
        return bool(self.checks) or key.verdict(answer, rounding_only=True) == "incorrect"

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__} | {
            "variables": list(self.variables),
            "option_names": list(self.option_names),
            "labels": list(self.labels),
            "items": list(self.items),
            "options": [dict(vars(option)) for option in self.options],
            "mistakes": [dict(vars(mistake)) for mistake in self.mistakes],
            "rubric": [dict(vars(criterion)) for criterion in self.rubric],
            "checks": [check.to_json() for check in self.checks],
            "input": self.input,
            "grid": self.grid.to_json() if self.grid else None,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        nested: dict[str, Any] = {
            "variables": tuple(data["variables"]),
            "option_names": tuple(data["option_names"]),
            "labels": tuple(data.get("labels", ())),
            "items": tuple(data.get("items", ())),
            "options": tuple(Option(**option) for option in data["options"]),
            "mistakes": tuple(Mistake(**mistake) for mistake in data["mistakes"]),
            "rubric": tuple(Criterion(**criterion) for criterion in data.get("rubric", ())),
            "checks": tuple(map(Check.from_json, data.get("checks", ()))),
            "grid": Grid.from_json(data["grid"]) if data.get("grid") else None,
        }
        return cls(**{key: value for key, value in data.items() if key != "input"} | nested)


@dataclass(frozen=True)
class Variant:
    """A template with its values drawn. Texts are Markdown with LaTeX, and `values` is JSON data."""

    template: str
    seed: int
    title: str
    values: Mapping[str, Any]
    prompt: str
    solution: str
    figures: tuple[Figure, ...]
    parts: tuple[Part, ...]
    source: str = field(repr=False)

    def with_pictures(self, pictures: Mapping[str, Picture]) -> Self:
        """Carrying these pictures inside its figures, and no others."""
        if not any(one.picture for one in self.figures):
            return self
        figures = tuple(
            replace(one, svg=svg_of(pictures[one.picture], one.alt) if one.picture in pictures else "")
            if one.picture
            else one
            for one in self.figures
        )
        return replace(self, figures=figures)

    def to_json(self) -> dict[str, Any]:
        """Everything but the template's source, which a store keeps once for all its variants."""
        return {
            "template": self.template,
            "seed": self.seed,
            "title": self.title,
            "values": dict(self.values),
            "prompt": self.prompt,
            "solution": self.solution,
            "figures": [figure.to_json() for figure in self.figures],
            "parts": [part.to_json() for part in self.parts],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any], source: str) -> Self:
        nested: dict[str, Any] = {
            "figures": tuple(Figure(**figure) for figure in data["figures"]),
            "parts": tuple(Part.from_json(part) for part in data["parts"]),
        }
        return cls(**{**data, **nested}, source=source)


@dataclass(frozen=True)
class PartGrade:
    """The mark for one part.

    `mistake` names the author's mistake or the common slip that was recognised. For an author's mistake,
    `feedback` is the explanation in Markdown and `message` repeats it; any other `message` is plain text.
    `fault` is set when grading itself failed: the verdict is then `invalid`, and an instructor should look.
    `follow_through` is set when the part is credited as following from earlier answers. `consistent` is set
    when it follows from them and is still `incorrect`, because no slip explains them; staff may grant it.
    """

    verdict: Verdict
    score: float
    read_as: str
    message: str
    follow_through: bool = False
    mistake: str | None = None
    feedback: str = ""
    fault: bool = False
    consistent: bool = False


@dataclass(frozen=True)
class Grade:
    """The mark for a whole question: the weighted mean of its parts, from 0 to 1.

    Parts that wait for a person are left out of `score`. `unmarked` is their share of the weight.
    """

    score: float
    parts: Mapping[str, PartGrade]
    unmarked: float = 0.0

    @property
    def earned(self) -> float:
        """The share of the whole question that has been earned so far."""
        return self.score * (1 - self.unmarked)
