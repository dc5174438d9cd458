"""`quizdsp export`"""

import math
import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from quizdsp.cli.long_runs import progress_bar, write_file
from quizdsp.cli.sites import ROW_ID, opened
from quizdsp.cli.users import instance_option
from quizdsp.follow_through_rules import DEFAULT, FollowThrough

if TYPE_CHECKING:
    from quizdsp.exchange.dealing import Pool

_TITLE = "Digital signal processing"
_out_option = click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The file to write."
)
_COMMON_OPTIONS = (
    click.argument("ids", nargs=-1, metavar="[ID or PATH]..."),
    click.option("--all", "everything", is_flag=True, help="Every built-in template."),
    click.option("--quiz", "quiz_id", type=ROW_ID, help="The quiz of this id on your site, with its pools."),
    instance_option,
    click.option(
        "--count", type=click.IntRange(min=1), default=1, show_default=True, help="How many versions."
    ),
    _out_option,
    click.option(
        "--seed", type=int, help="The first seed. Keep a real exam's secret.  [default: 0; random for --quiz]"
    ),
    click.option("--title", help=f"[default: {_TITLE}, or the quiz's]"),
    click.option(
        "--points",
        type=click.FloatRange(0, 1000, min_open=True),
        help="Points for each question.  [default: 1]",
    ),
    click.option(
        "--rtol",
        type=click.FloatRange(0, 0.5),
        help="The relative tolerance of parts that set none.  [default: 0.01]",
    ),
)


@dataclass(frozen=True)
class _Source:
    pools: list["Pool"]
    title: str = _TITLE
    seed: int = 0
    instructions: str = ""
    follow_through: FollowThrough = DEFAULT


def _common_options(function: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_COMMON_OPTIONS):
        function = option(function)
    return function


@click.group()
def command() -> None:
    """Write paper exams, Moodle XML or Canvas QTI from a quiz, templates or topics; or grades."""


@command.command()
@_common_options
@click.option(
    "--paper", type=click.Choice(["a4", "letter"], case_sensitive=False), default="a4", show_default=True
)
@click.option("--two-sided", is_flag=True, help="Begin each version on a fresh sheet.")
@click.option(
    "--space",
    type=click.FloatRange(0, 25),
    default=5.0,
    show_default=True,
    help="Room to work under each question, in cm.",
)
@click.option(
    "--copies", type=click.IntRange(1), default=1, help="Print each version so often, numbered for scanning."
)
@click.option(
    "--digits",
    type=click.IntRange(1, 14),
    default=10,
    show_default=True,
    help="Columns of the student-number grid.",
)
@click.option("--instructions", default="", help="Markdown to print under the name field.")
def pdf(
    count: int,
    out: Path,
    paper: str,
    two_sided: bool,
    space: float,
    instructions: str,
    copies: int = 1,
    digits: int = 10,
    **choice: Any,
) -> None:
    """Numbered versions of an exam. Its key, solutions and answer sheet are written beside it."""
    from quizdsp.exchange.paper.bundle import CONTENTS, VERSIONS_SUFFIX, draw_exam, print_exam
    from quizdsp.exchange.paper.typesetting import PageSetup

    if math.isnan(space):
        raise click.UsageError("--space must be a number.")
    setup = PageSetup(paper, two_sided, space, copies, digits)
    setup.check_copies(count)
    source = _source(out, **choice)
    instructions = instructions or source.instructions
    with progress_bar("Typesetting") as progress:
        exam = draw_exam(
            source.title, source.pools, count, source.seed, instructions, progress, source.follow_through
        )
        files = print_exam(exam, setup, progress=progress)
    paths = {suffix: out.with_name(out.stem + suffix) for suffix in files} | {".pdf": out}
    kept = [_set_aside(paths[suffix], files[suffix]) for suffix in (VERSIONS_SUFFIX, "-answers.xlsx")]
    # The papers come last and the messages after them, so there is never an exam that cannot be graded.
    for suffix, data in reversed(files.items()):
        write_file(paths[suffix], data)
    summary = f"Exam code {exam.code}. Versions: {count}. Questions in each: {len(exam.versions[0])}."
    click.echo(
        "\n".join([*filter(None, kept), summary, *(f"{paths[end]}: {CONTENTS[end]}" for end in files)])
    )


@command.command()
@_common_options
def moodle(**options: Any) -> None:
    """Moodle XML: a category of cloze questions for each template."""
    _export_bank("moodle", **options)


@command.command()
@_common_options
def qti(**options: Any) -> None:
    """A QTI 1.2 zip for Canvas: a quiz with a question group for each template."""
    _export_bank("qti", **options)


@command.command()
@click.option("--course", "course_id", type=ROW_ID, required=True, help="The id of a course on your site.")
@click.option(
    "--layout",
    type=click.Choice(["plain", "canvas", "moodle", "blackboard", "brightspace"], case_sensitive=False),
    default="plain",
    show_default=True,
)
@instance_option
@_out_option
def grades(course_id: int, layout: str, folder: Path, out: Path) -> None:
    """A course's gradebook as CSV, for a spreadsheet or an LMS."""
    from quizdsp.courses.planning import quizzes
    from quizdsp.courses.results import gradebook
    from quizdsp.courses.sitting import submission
    from quizdsp.exchange.grades import totals
    from quizdsp.exchange.grades.layouts import LAYOUTS, columns_for
    from quizdsp.exchange.tables.writing import stream_csv
    from quizdsp.store.models.courses import Course

    chosen = LAYOUTS[layout]
    with opened(folder, Course, course_id) as (session, course):
        submission.catch_up(session, [quiz.id for quiz in quizzes.of_course(session, course)])
        book = gradebook.table(session, course)
        rows = totals.grade_file(layout, book, columns_for(book.quizzes))
        write_file(out, b"".join(stream_csv(rows, byte_order_mark=chosen.byte_order_mark)))
    for student in chosen.unknown(book.rows):
        click.echo(f"{student.name} is left out, having no {chosen.key_name}.")
    if book.waiting:
        click.echo(f"Marks that wait for a person, and have no number yet: {book.waiting}.")
    if chosen.advice:
        click.echo(chosen.advice)
    click.echo(f"Wrote {out}.")


def _export_bank(platform: str, count: int, out: Path, **choice: Any) -> None:
    from quizdsp.exchange.lms.platforms import export_bank

    source = _source(out, **choice)
    with progress_bar("Exporting") as progress:
        data, report = export_bank(platform, source.title, source.pools, count, source.seed, progress)
    write_file(out, data)
    click.echo("\n".join([*report.notes, report.summary, f"Wrote {out}."]))


def _source(
    out: Path,
    ids: tuple[str, ...],
    everything: bool,
    quiz_id: int | None,
    folder: Path,
    title: str | None,
    seed: int | None,
    points: float | None,
    rtol: float | None,
) -> _Source:
    if sum(map(bool, (ids, everything, quiz_id))) != 1:
        raise click.UsageError("Name some templates, or give either --all or --quiz.")
    if quiz_id and (points, rtol) != (None, None):
        raise click.UsageError("A quiz has its own points and tolerance. Leave out --points and --rtol.")
    if math.isnan(points or 0) or math.isnan(rtol or 0):
        raise click.UsageError("--points and --rtol must be numbers.")
    if out.suffix.lower() == ".toml" or (
        out.exists() and out.resolve() in (Path(name).resolve() for name in ids)
    ):
        raise click.BadParameter("That would overwrite a template.", param_hint="--out")
    if not out.parent.is_dir():
        raise click.BadParameter(f"There is no folder {out.parent}.", param_hint="--out")
    source = _from_quiz(folder, quiz_id) if quiz_id else _from_templates(ids, points or 1.0, rtol)
    return replace(source, title=title or source.title, seed=source.seed if seed is None else seed)


def _from_templates(ids: tuple[str, ...], points: float, rtol: float | None) -> _Source:
    from quizdsp.authoring.catalog import builtin_ids, find_templates
    from quizdsp.exchange.dealing import Pool

    found = find_templates(ids or builtin_ids())
    return _Source([Pool(template.title, (template,), 1, points, rtol) for template in found])


def _from_quiz(folder: Path, quiz_id: int) -> _Source:
    from quizdsp.exchange import pools
    from quizdsp.store.models.quizzes import Quiz

    with opened(folder, Quiz, quiz_id) as (session, quiz):
        return _Source(
            pools.of_quiz(session, quiz),
            quiz.title,
            secrets.randbits(40),
            quiz.instructions,
            quiz.follow_through,
        )


def _set_aside(path: Path, replacement: bytes) -> str | None:
    """Printed versions and typed-in answers cannot be made again, so they are never overwritten."""
    if not path.exists() or path.read_bytes() == replacement:
        return None
    number = 1
    while (kept := path.with_stem(f"{path.stem}-old{number}")).exists():
        number += 1
    write_file(kept, path.read_bytes())
    return f"The earlier {path.name} is kept as {kept.name}."
