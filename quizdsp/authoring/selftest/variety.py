"""Do the seeds give enough different questions that a neighbour's answer, or a guess, does not pay?"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from hashlib import sha256

from quizdsp.answers import prepare
from quizdsp.authoring.format.template import Template
from quizdsp.authoring.selftest.findings import Finding
from quizdsp.authoring.variants.variant import Part, Variant

SEEDS = 100
MIN_DISTINCT = 25
MAX_SHARE = 0.4
MAX_CHOICE_SHARE = 0.7
_CANDIDATES = 3


def check(template: Template, sample: list[Variant]) -> Iterator[Finding]:
    sample = [_comparable(variant) for variant in sample]
    keys: dict[str, list[str]] = {}
    for variant in sample:
        for part in variant.parts:
            if len({option.text for option in part.options}) < len(part.options):
                cause = f"Two options of '{part.name}' look the same. Rule the draw out."
                line = template.parts[part.name].answer.line
                yield Finding(f"twins {part.name}", cause, line, variant.seed, "weak")
        key = [_answer_of(part) for part in variant.parts]
        if keys.setdefault(_as_seen(variant), key) != key:
            cause = "Two variants read the same but have different keys. Is a drawn value left unstated?"
            yield Finding("hidden draw", cause, template.prompt.line, variant.seed)
    if len(keys) < MIN_DISTINCT:
        cause = f"{SEEDS} seeds give only {len(keys)} different questions; {MIN_DISTINCT} are needed."
        yield Finding("distinct", cause, severity="weak")
    elif 0 < (solutions := len({variant.solution for variant in sample if variant.solution})) < MIN_DISTINCT:
        cause = f"{len(keys)} questions share {solutions} solutions. Work the student's own numbers in."
        yield Finding("same solution", cause, template.solution.line, severity="advice")
    graded = [[part for part in variant.parts if part.kind != "text"] for variant in sample]
    if graded[0] and (excess := _overused(graded)):
        yield Finding("share", excess, severity="weak")
    elif len(graded[0]) > 1:
        for position, part in enumerate(graded[0]):
            if excess := _overused([[parts[position]] for parts in graded]):
                line = template.parts[part.name].answer.line
                yield Finding(f"share {part.name}", f"Part '{part.name}': {excess}", line, None, "advice")


def _comparable(variant: Variant) -> Variant:
    """With each figure named by what it shows. Its own name depends on how the options were shuffled."""

    def named(text: str) -> str:
        for figure in variant.figures:
            text = text.replace(f"(figure:{figure.name})", f"({sha256(figure.svg.encode()).hexdigest()[:8]})")
        return text

    parts = tuple(
        replace(
            part,
            ask=named(part.ask),
            reference=named(part.reference),
            options=tuple(replace(option, text=named(option.text)) for option in part.options),
        )
        for part in variant.parts
    )
    return replace(variant, prompt=named(variant.prompt), parts=parts)


def _as_seen(variant: Variant) -> str:
    texts = [variant.prompt]
    for part in variant.parts:
        texts += [part.ask, *sorted(option.text for option in part.options)]
    return "\n".join(texts)


def _answer_of(part: Part) -> str:
    """The key in a form that holds across variants, whose options are shuffled."""
    if part.kind != "choice":
        return part.reference
    return " and ".join(sorted(option.text for option in part.options if option.key in part.reference))


def _fits(answer: str, part: Part) -> bool:
    if answer == _answer_of(part):
        return True
    return part.kind != "choice" and prepare(part.expected).check(answer, feedback=False).verdict == "correct"


def _overused(questions: Sequence[Sequence[Part]]) -> str | None:
    """Say so if one answer fits too many questions. Answers that agree to two figures are tried as one."""
    answers = [tuple(map(_answer_of, parts)) for parts in questions]
    rough = [
        re.sub(r"\d+\.\d+", lambda number: f"{float(number.group()):.2g}", "|".join(key)) for key in answers
    ]
    limit = MAX_CHOICE_SHARE if all(part.kind == "choice" for part in questions[0]) else MAX_SHARE
    for cluster, _ in Counter(rough).most_common(_CANDIDATES):
        candidate = answers[rough.index(cluster)]
        share = sum(all(map(_fits, candidate, parts)) for parts in questions) / len(questions)
        if share > limit:
            return f"The answer '{'; '.join(candidate)}' fits {share:.0%} of variants, over {limit:.0%}."
    return None
