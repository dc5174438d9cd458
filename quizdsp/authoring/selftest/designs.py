"""Do a filter part's checks ask for real work, which neither a wire nor a neighbour's design has done?"""

from collections.abc import Iterator
from itertools import pairwise

from quizdsp.authoring.format.template import Template
from quizdsp.authoring.selftest.findings import Finding
from quizdsp.authoring.variants.specification import TRIVIAL_DESIGNS, Specification
from quizdsp.authoring.variants.variant import Variant

MAX_SHARE = 0.1


def check(template: Template, sample: list[Variant]) -> Iterator[Finding]:
    for position, part in enumerate(template.parts.values()):
        if not part.checks:
            continue
        first = Specification.of(sample[0], part.name)
        if any(all(met for met, _ in first.findings(trivial)) for trivial in TRIVIAL_DESIGNS):
            cause = f"A gain of 0 or 1 meets every check of '{part.name}'. Add one that needs a real filter."
            yield Finding(f"trivial {part.name}", cause, part.answer.line, sample[0].seed, "weak")
        passes = [
            Specification.of(own, part.name).is_met_by(other.parts[position].reference)
            for own, other in pairwise(sample)
            if own.values != other.values
        ]
        if sum(passes) > MAX_SHARE * len(passes):
            cause = (
                f"A neighbour's design for '{part.name}' passes on {sum(passes) / len(passes):.0%} of other "
                "draws. Draw the band edges or the gain further apart than the checks allow."
            )
            yield Finding(f"neighbour {part.name}", cause, part.answer.line, severity="weak")
