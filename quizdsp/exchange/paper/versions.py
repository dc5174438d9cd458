"""The numbered versions of a paper exam, kept whole so that they are graded as they were printed."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from quizdsp.authoring.format.template import Template
from quizdsp.authoring.formula.library.draws import Dice, shuffle
from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses.sitting.attempts import Drawn
from quizdsp.exchange.dealing import Pool, Progress, distinct_variants, fingerprint, no_progress
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.paper.layouts import Layout
from quizdsp.figures.pictures import Picture
from quizdsp.follow_through_rules import DEFAULT, FollowThrough, rule_named

MAX_VERSIONS = 2_000
MAX_QUESTIONS = 20_000  # over all versions

_FORMAT = "quizdsp paper exam 1"
_REDRAWS = 500
_SEEDS_APART = 1_000_003

Version = tuple[Drawn, ...]


@dataclass(frozen=True)
class Exam:
    """`versions[0]` is printed as version 1. `instructions` are Markdown."""

    title: str
    versions: tuple[Version, ...]
    instructions: str = ""
    # A later release may store a variant differently, and would work out another code than the printed one.
    printed_code: str = field(default="", compare=False)
    follow_through: FollowThrough = DEFAULT

    @cached_property
    def code(self) -> str:
        """Printed on every page. It changes with any question or answer, and begins with a letter so that
        a spreadsheet leaves it alone."""
        return self.printed_code or (
            "X"
            + hashlib.sha256(json.dumps(self._questions(), sort_keys=True).encode()).hexdigest()[:6].upper()
        )

    @property
    def picture_names(self) -> set[str]:
        figures = (
            figure for version in self.versions for drawn in version for figure in drawn.variant.figures
        )
        return {figure.picture for figure in figures if figure.picture}

    def with_pictures(self, pictures: Mapping[str, Picture]) -> Self:
        """For printing. Its bytes leave the pictures out, or every version would repeat them."""
        versions = tuple(
            tuple(replace(drawn, variant=drawn.variant.with_pictures(pictures)) for drawn in version)
            for version in self.versions
        )
        return replace(self, versions=versions)

    def to_bytes(self, layout: Layout | None = None) -> bytes:
        """The versions file. With the `layout` that was printed, it also serves for reading scans."""
        contents: dict[str, Any] = {
            "format": _FORMAT,
            "code": self.code,
            "title": self.title,
            "instructions": self.instructions,
            "follow_through": self.follow_through,
            "sources": list(self._sources()),
            "versions": self._questions(),
        }
        if layout:
            contents["layout"] = layout.to_json()
        return json.dumps(contents, ensure_ascii=False).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        try:
            contents = json.loads(data)
            if contents["format"] != _FORMAT or not re.fullmatch("X[0-9A-F]{6}", contents["code"]):
                raise ValueError
            versions = tuple(
                tuple(_drawn(question, contents["sources"]) for question in version)
                for version in contents["versions"]
            )
            rule = rule_named(contents.get("follow_through", DEFAULT))
            return cls(contents["title"], versions, contents["instructions"], contents["code"], rule)
        except (ValueError, LookupError, TypeError, RecursionError):
            raise ExportError(
                "This is not the versions file of a paper exam. "
                "`quizdsp export pdf` writes it beside the PDF, as NAME-versions.json."
            ) from None

    def _sources(self) -> dict[str, int]:
        sources = dict.fromkeys(drawn.variant.source for version in self.versions for drawn in version)
        return {source: number for number, source in enumerate(sources)}

    def _questions(self) -> list[list[dict[str, Any]]]:
        sources = self._sources()
        return [
            [
                {
                    "variant": drawn.variant.with_pictures({}).to_json(),
                    "source": sources[drawn.variant.source],
                    "points": drawn.points,
                    "item_id": drawn.item_id,
                    "rtol": drawn.rtol,
                }
                for drawn in version
            ]
            for version in self.versions
        ]


def layout_in(versions_file: bytes) -> Layout | None:
    """None if the exam was printed without corner codes."""
    layout = json.loads(versions_file).get("layout")
    try:
        return None if layout is None else Layout.from_json(layout)
    except (ValueError, LookupError, TypeError):
        raise ExportError("This versions file is damaged: its layout cannot be read.") from None


def _drawn(question: dict[str, Any], sources: list[str]) -> Drawn:
    variant = Variant.from_json(question["variant"], sources[question["source"]])
    return Drawn(variant, question["points"], question["item_id"], question["rtol"])


def draw_versions(
    pools: Sequence[Pool], count: int, seed: int, progress: Progress = no_progress
) -> tuple[Version, ...]:
    """`count` versions, no two alike.

    A question repeats only once its template has run out. Asking for more versions keeps the first ones.
    """
    check_size(pools, count)
    # On one seed, related templates draw the same numbers, and one question would give away the next.
    templates = enumerate(template for pool in pools for template in pool.templates)
    decks = {template.id: _deck(template, seed + place * _SEEDS_APART) for place, template in templates}
    seen: set[Hashable] = set()
    versions: list[Version] = []
    repeats = 0
    while len(versions) < count:
        version = [
            Drawn(next(decks[template.id]), pool.points, pool.item_id, pool.rtol)
            for pool, template in _pick(pools, Dice(seed, len(versions) + repeats))
        ]
        mark = tuple(fingerprint(drawn.variant) for drawn in version)
        if mark not in seen:
            seen.add(mark)
            versions.append(tuple(version))
            progress(len(versions), count)
        elif (repeats := repeats + 1) > _REDRAWS + count:
            raise ExportError(
                f"These questions gave only {len(versions)} different versions, not {count}. "
                "Ask for fewer, or add a question."
            )
    return tuple(versions)


def _pick(pools: Sequence[Pool], dice: Dice) -> Iterator[tuple[Pool, Template]]:
    """A template comes up twice only when its pool has no other left."""
    used: Counter[str] = Counter()
    for pool in pools:
        for _ in range(pool.count):
            fewest = min(used[template.id] for template in pool.templates)
            choices = [template for template in pool.templates if used[template.id] == fewest]
            template = choices[dice.below(len(choices))]
            used[template.id] += 1
            yield pool, template


def check_size(pools: Sequence[Pool], count: int) -> None:
    questions = sum(pool.count for pool in pools)
    if not questions:
        raise ExportError("A paper exam needs at least one question.")
    if not 1 <= count <= MAX_VERSIONS:
        raise ExportError(f"A paper exam has from 1 to {MAX_VERSIONS:,} versions.")
    if questions * count > MAX_QUESTIONS:
        raise ExportError(
            f"{count} versions of {questions} questions are over the limit of {MAX_QUESTIONS:,}."
        )


def _deck(template: Template, seed: int) -> Iterator[Variant]:
    """Every variant once, then all again in a new order, so that repeats meet different neighbours."""
    dealt = []
    for variant in distinct_variants(template, seed):
        dealt.append(variant)
        yield variant
    dice = Dice(seed, template.id)
    while True:
        yield from shuffle(dice, dealt)
