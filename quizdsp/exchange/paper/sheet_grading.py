"""Grading the scripts of a sheet against the versions that were printed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, replace

from quizdsp.authoring.variants.grading import grade
from quizdsp.authoring.variants.variant import Grade
from quizdsp.exchange.dealing import Progress, no_progress
from quizdsp.exchange.paper import spoiled_cells
from quizdsp.exchange.paper.answer_sheets import Script, label, places
from quizdsp.exchange.paper.versions import Exam
from quizdsp.exchange.tables.writing import Value

DOUBT_HEADINGS = ("Row", "Student", "Part", "Cell", "Reason")


@dataclass(frozen=True)
class Doubt:
    """A cell that someone should look at, since it may deserve more than it got."""

    row: int
    student: str
    part: str
    text: str
    reason: str


@dataclass(frozen=True)
class Marked:
    """`script` is as it was graded: a cell that a spreadsheet spoiled has become a note that says so.

    `consistent` are the cells that follow from a wrong earlier one, but earn no follow-through for it.
    `signs` are those that were graded, though the spreadsheet may have changed their sign.
    """

    script: Script
    grades: tuple[Grade, ...]
    points: tuple[float, ...]
    out_of: float
    doubts: tuple[Doubt, ...]
    consistent: tuple[Doubt, ...] = ()
    signs: tuple[Doubt, ...] = ()

    @property
    def to_review(self) -> tuple[Doubt, ...]:
        return self.doubts + self.consistent + self.signs


def mark_all(exam: Exam, scripts: Sequence[Script], progress: Progress = no_progress) -> list[Marked]:
    results = []
    for script in scripts:
        results.append(mark(exam, script))
        progress(len(results), len(scripts))
    return results


def mark(exam: Exam, script: Script) -> Marked:
    version = exam.versions[script.version - 1]
    answers, grades, doubts, consistent, signs = [], [], [], [], []
    for question, (drawn, cells) in enumerate(zip(version, script.answers, strict=True)):
        spoiled = {name: why for name in cells if (why := spoiled_cells.spoiled(drawn, name, cells[name]))}
        answers.append(_with_notes(cells, spoiled))
        grades.append(grade(drawn.variant, answers[-1], rtol=drawn.rtol, follow_through=exam.follow_through))
        for index, (name, result) in enumerate(grades[-1].parts.items()):
            reason = spoiled.get(name, result.message)
            cell = Doubt(script.row, script.student, label((question, index)), cells[name], reason)
            if drawn.variant.parts[index].kind == "text":
                doubts.append(replace(cell, reason="Waiting: a person marks this from the script."))
            elif result.verdict == "invalid" and cells[name]:
                doubts.append(cell)
            elif result.consistent:
                consistent.append(cell)
            elif why := spoiled_cells.doubtful_sign(drawn, name, cells[name]):
                signs.append(replace(cell, reason=why))
    return Marked(
        script=replace(script, answers=tuple(answers)),
        grades=tuple(grades),
        points=tuple(drawn.points * result.earned for drawn, result in zip(version, grades, strict=True)),
        out_of=sum(drawn.points for drawn in version),
        doubts=tuple(doubts),
        consistent=tuple(consistent),
        signs=tuple(signs),
    )


def result_rows(exam: Exam, results: Sequence[Marked]) -> Iterator[list[Value]]:
    """A header, then for each student the total, the points for each part and the cells to review."""
    every = places(exam.versions)
    yield ["Student", "Version", "Total", "Out of", *map(label, every), "To review"]
    for marked in results:
        earned = _points_by_part(exam, marked)
        for doubt in marked.doubts:
            del earned[doubt.part]
        yield [
            marked.script.student,
            marked.script.version,
            sum(marked.points),
            marked.out_of,
            *(earned.get(label(place)) for place in every),
            " ".join(f"{doubt.part} “{doubt.text}”: {doubt.reason}" for doubt in marked.to_review),
        ]


def doubt_rows(results: Sequence[Marked]) -> Iterator[list[Value]]:
    yield list(DOUBT_HEADINGS)
    for marked in results:
        yield from (list(astuple(doubt)) for doubt in marked.to_review)


def _points_by_part(exam: Exam, marked: Marked) -> dict[str, float]:
    earned = {}
    for question, drawn in enumerate(exam.versions[marked.script.version - 1]):
        parts = drawn.variant.parts
        per_weight = drawn.points / sum(part.weight for part in parts)
        for index, part in enumerate(parts):
            score = marked.grades[question].parts[part.name].score
            earned[label((question, index))] = per_weight * part.weight * score
    return earned


def _with_notes(cells: Mapping[str, str], spoiled: Mapping[str, str]) -> dict[str, str]:
    # 2026-01-02 and 1/2/2026 read as arithmetic. The note cannot, so it goes to review wherever it is graded.
    return {
        name: f"?? spoiled by the spreadsheet: {cell}" if name in spoiled else cell
        for name, cell in cells.items()
    }
