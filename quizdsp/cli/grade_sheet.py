"""`quizdsp grade-sheet`"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from quizdsp.cli.long_runs import progress_bar, write_file
from quizdsp.cli.sites import ROW_ID, opened
from quizdsp.cli.users import instance_option
from quizdsp.follow_through_rules import HELP, RULES, FollowThrough

if TYPE_CHECKING:
    from quizdsp.exchange.paper.sheet_grading import Marked
    from quizdsp.exchange.paper.versions import Exam

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("versions", type=_FILE)
@click.argument("sheet", type=_FILE)
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the marks here, not to standard output.",
)
@click.option("--encoding", help="The encoding of a CSV file that is not Unicode, such as cp1251.")
@click.option(
    "--quiz",
    "quiz_id",
    type=ROW_ID,
    help="Also enter the marks in the gradebook, for the quiz of this id.",
)
@click.option(
    "--follow-through", type=click.Choice(RULES), help=f"{HELP}  [default: the quiz's, or explained]"
)
@instance_option
def command(
    versions: Path,
    sheet: Path,
    out: Path | None,
    encoding: str | None,
    quiz_id: int | None,
    folder: Path,
    follow_through: FollowThrough | None = None,
) -> None:
    """Grade SHEET, a CSV or xlsx file of typed answers, against the VERSIONS that were printed.

    VERSIONS is the NAME-versions.json that `quizdsp export pdf` wrote beside NAME.pdf. SHEET has the columns
    Student, Version, 1a, 1b, 2a and so on. Cells to review are listed on standard error.
    """
    from quizdsp.exchange.paper.answer_sheets import read_sheet
    from quizdsp.exchange.paper.sheet_grading import mark_all, result_rows
    from quizdsp.exchange.paper.versions import Exam
    from quizdsp.exchange.tables.cells import MAX_BYTES
    from quizdsp.exchange.tables.writing import stream_csv

    if out and out.resolve() in (versions.resolve(), sheet.resolve()):
        raise click.BadParameter("That would overwrite a file that is being read.", param_hint="--out")
    exam = Exam.from_bytes(versions.read_bytes())
    rule = _rule_of(folder, quiz_id, follow_through) if quiz_id else follow_through
    exam = replace(exam, follow_through=rule or exam.follow_through)
    with sheet.open("rb") as file:
        typed = read_sheet(file.read(MAX_BYTES + 1), exam, encoding)
    with progress_bar("Grading") as progress:
        results = mark_all(exam, typed.scripts, progress)
    if quiz_id:
        _enter(folder, quiz_id, exam, results)
    marks = b"".join(stream_csv(result_rows(exam, results), byte_order_mark=out is not None))
    if out:
        write_file(out, marks)
    else:
        click.echo(marks, nl=False)
    doubts = [
        f"Row {d.row}, {d.student}, {d.part} “{d.text}”: {d.reason}" for r in results for d in r.to_review
    ]
    summary = f"Exam code {exam.code}. Scripts graded: {len(results)}. Cells to review: {len(doubts)}."
    click.echo("\n".join([*typed.notes, *doubts, summary]), err=True)


def _rule_of(folder: Path, quiz_id: int, asked: FollowThrough | None) -> FollowThrough:
    """The quiz's rule, so that the marks written out are those in the gradebook."""
    from quizdsp.store.models.quizzes import Quiz

    with opened(folder, Quiz, quiz_id) as (_, quiz):
        if asked not in (None, quiz.follow_through):
            problem = f"This quiz's rule is {quiz.follow_through}. Change it in the quiz's settings."
            raise click.BadParameter(problem, param_hint="--follow-through")
        return quiz.follow_through


def _enter(folder: Path, quiz_id: int, exam: "Exam", results: Sequence["Marked"]) -> None:
    from quizdsp.exchange.paper import recording
    from quizdsp.store.models.quizzes import Quiz

    with opened(folder, Quiz, quiz_id) as (session, quiz):
        students = recording.students_of(session, quiz, [marked.script for marked in results], exam)
        with progress_bar("Entering marks") as progress:
            for done, (student, marked) in enumerate(zip(students, results, strict=True), 1):
                recording.record(session, None, student, quiz, exam, marked.script)
                progress(done, len(results))
        entered = f"The marks are in the gradebook of {quiz.course.title}, under {quiz.title}."
        click.echo("\n".join([entered, *recording.cautions(session, quiz)]), err=True)
