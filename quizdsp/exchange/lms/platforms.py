"""Exporting pools of templates to one of the platforms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from quizdsp.exchange.dealing import Pool, Progress, no_progress
from quizdsp.exchange.lms import moodle, qti, qti_items
from quizdsp.exchange.lms.banks import Bank, draw_bank
from quizdsp.exchange.lms.fields import Question
from quizdsp.exchange.lms.reports import Report, Tally


@dataclass(frozen=True)
class Platform:
    """`notes` say what the platform cannot take from any template."""

    title: str
    suffix: str
    write: Callable[[Bank], bytes]
    notes: tuple[str, ...]
    fit: Callable[[Question], Question] = lambda question: question


PLATFORMS = {
    "moodle": Platform(
        "Moodle XML", ".xml", moodle.moodle_xml, ("Moodle marks each field alone, with no follow-through.",)
    ),
    "qti": Platform(
        "Canvas QTI",
        ".zip",
        qti.qti_package,
        (
            "A Canvas question holds one number or one choice, so each field of a variant is a question of "
            "its own. A student draws one from each group, unless you raise that number in Canvas.",
            "Canvas has no place for hints, follow-through, or feedback on a wrong number.",
            "Canvas's grader reads a reply that is no number as 0, so it passes where 0 is right.",
        ),
        qti_items.fit,
    ),
}


def export_bank(
    platform: str, title: str, pools: Sequence[Pool], count: int, seed: int, progress: Progress = no_progress
) -> tuple[bytes, Report]:
    """The file with up to `count` variants of each template, and an account of what it holds."""
    target, tally = PLATFORMS[platform], Tally()
    data = target.write(draw_bank(title, pools, count, seed, target.fit, tally, progress))
    return data, tally.report(target.notes)
