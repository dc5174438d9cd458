"""What does follow-through give to a student who hands in a neighbour's right answers?"""

from collections import Counter
from collections.abc import Iterator, Sequence

from quizdsp.authoring.format.template import Template
from quizdsp.authoring.selftest.findings import Finding
from quizdsp.authoring.variants.grading import grade
from quizdsp.authoring.variants.references import option_key
from quizdsp.authoring.variants.variant import Part, Variant

MAX_SHARE = 0.2


def check(template: Template, sample: Sequence[Variant]) -> Iterator[Finding]:
    credits = credited_parts(sample) if len(template.parts) > 1 else Counter()
    share = credits.total() / (len(sample) * len(template.parts))
    if share > MAX_SHARE:
        [(name, _)] = credits.most_common(1)
        cause = (
            f"A neighbour's answers earn follow-through on {share:.0%} of the parts, over {MAX_SHARE:.0%}, "
            f"most often on '{name}'. Draw so that earlier answers differ by more than a slip."
        )
        yield Finding("copier", cause, template.parts[name].answer.line, severity="weak")


def credited_parts(sample: Sequence[Variant]) -> Counter[str]:
    """How often each part earns follow-through when every variant gets the answers of the one before."""
    credits: Counter[str] = Counter()
    for place, variant in enumerate(sample):
        pairs = zip(variant.parts, sample[place - 1].parts, strict=True)
        grades = grade(variant, {own.name: _copied(own, theirs) for own, theirs in pairs}).parts
        credits.update(name for name, part in grades.items() if part.follow_through)
    return credits


def _copied(own: Part, theirs: Part) -> str:
    """A copier sees through shuffled options, and picks the same ones."""
    if own.kind != "choice":
        return theirs.reference
    keys = theirs.reference.split(", ")
    chosen = [name for place, name in enumerate(theirs.option_names) if option_key(place) in keys]
    return ", ".join(option_key(own.option_names.index(name)) for name in chosen)
