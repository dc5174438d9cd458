"""Everything that an instructor needs to set, hand out and grade a paper exam."""

from collections.abc import Sequence

from quizdsp.exchange.dealing import Pool, Progress, no_progress
from quizdsp.exchange.paper.answer_sheets import blank_sheet
from quizdsp.exchange.paper.typesetting import Document, PageSetup, require_typst, typeset, typeset_papers
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.follow_through_rules import DEFAULT, FollowThrough

VERSIONS_SUFFIX = "-versions.json"
# What each file's name ends in, and what it is.
CONTENTS = {
    ".pdf": "The papers to hand out",
    "-key.pdf": "The answer key",
    "-solutions.pdf": "Worked solutions",
    "-answers.xlsx": "A blank sheet for typing in students' answers",
    VERSIONS_SUFFIX: "The versions as printed, for grading on the command line",
}

_DOCUMENTS: dict[str, Document] = {"-key.pdf": "key", "-solutions.pdf": "solutions"}
_STAGES = 2 + len(_DOCUMENTS)


def draw_exam(
    title: str,
    pools: Sequence[Pool],
    count: int,
    seed: int,
    instructions: str = "",
    progress: Progress = no_progress,
    follow_through: FollowThrough = DEFAULT,
) -> Exam:
    """The first stage of the work. `print_exam` reports its progress from where this leaves off."""
    require_typst()
    versions = draw_versions(pools, count, seed, _stage(0, progress))
    return Exam(title, versions, instructions, follow_through=follow_through)


def print_exam(
    exam: Exam, setup: PageSetup, students: Sequence[tuple[str, str]] = (), progress: Progress = no_progress
) -> dict[str, bytes]:
    """The files of `CONTENTS`."""
    handed_out, layout = typeset_papers(exam, setup, _stage(1, progress))
    files = {".pdf": handed_out} | {
        suffix: typeset(exam, document, setup, _stage(stage, progress))
        for stage, (suffix, document) in enumerate(_DOCUMENTS.items(), 2)
    }
    return files | {"-answers.xlsx": blank_sheet(exam, students), VERSIONS_SUFFIX: exam.to_bytes(layout)}


def _stage(stage: int, progress: Progress) -> Progress:
    return lambda done, total: progress(stage * total + done, _STAGES * total)
