"""`quizdsp export`"""

import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from quizdsp.cli.long_runs import progress_bar, write_file

if TYPE_CHECKING:
    from quizdsp.exchange.dealing import Pool

_COMMON_OPTIONS = (
    click.argument("ids", nargs=-1, metavar="[ID or PATH]..."),
    click.option("--all", "everything", is_flag=True, help="Every built-in template."),
    click.option(
        "--count", type=click.IntRange(min=1), default=1, show_default=True, help="How many versions."
    ),
    click.option(
        "--out", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The file to write."
    ),
    click.option(
        "--seed", type=int, default=0, show_default=True, help="The first seed. Keep a real exam's secret."
    ),
    click.option("--title", default="Digital signal processing", show_default=True),
    click.option(
        "--points",
        type=click.FloatRange(0, 1000, min_open=True),
        default=1.0,
        help="Points for each question.",
    ),
    click.option(
        "--rtol",
        type=click.FloatRange(0, 0.5),
        help="The relative tolerance of parts that set none.  [default: 0.01]",
    ),
)


def _common_options(function: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_COMMON_OPTIONS):
        function = option(function)
    return function


@click.group()
def command() -> None:
    """Write paper exams, Moodle XML or Canvas QTI from templates, topics, files, folders or zips."""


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
@click.option("--instructions", default="", help="Markdown to print under the name field.")
def pdf(
    count: int,
    out: Path,
    seed: int,
    title: str,
    paper: str,
    two_sided: bool,
    space: float,
    instructions: str,
    **choice: Any,
) -> None:
    """Numbered versions of an exam. Its key, solutions and answer sheet are written beside it."""
    from quizdsp.exchange.paper.bundle import CONTENTS, VERSIONS_SUFFIX, draw_exam, print_exam
    from quizdsp.exchange.paper.typesetting import PageSetup

    pools = _pools(out, **choice)
    with progress_bar("Typesetting") as progress:
        exam = draw_exam(title, pools, count, seed, instructions, progress)
        files = print_exam(exam, PageSetup(paper, two_sided, space), progress=progress)
    paths = {suffix: out.with_name(out.stem + suffix) for suffix in files} | {".pdf": out}
    for suffix in (VERSIONS_SUFFIX, "-answers.xlsx"):
        _set_aside(paths[suffix], files[suffix])
    click.echo(f"Exam code {exam.code}. Versions: {count}. Questions in each: {len(pools)}.")
    for suffix, data in files.items():
        write_file(paths[suffix], data)
        click.echo(f"{paths[suffix]}: {CONTENTS[suffix]}")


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


def _export_bank(platform: str, count: int, out: Path, seed: int, title: str, **choice: Any) -> None:
    from quizdsp.exchange.lms.platforms import export_bank

    pools = _pools(out, **choice)
    with progress_bar("Exporting") as progress:
        data, report = export_bank(platform, title, pools, count, seed, progress)
    write_file(out, data)
    click.echo("\n".join([*report.notes, report.summary, f"Wrote {out}."]))


def _pools(
    out: Path, ids: tuple[str, ...], everything: bool, points: float, rtol: float | None
) -> list["Pool"]:
    from quizdsp.authoring.catalog import builtin_ids, find_templates
    from quizdsp.exchange.dealing import Pool

    if everything == bool(ids):
        raise click.UsageError("Name some templates, or give --all.")
    if math.isnan(points) or math.isnan(rtol or 0):
        raise click.UsageError("--points and --rtol must be numbers.")
    if out.suffix.lower() == ".toml" or (
        out.exists() and out.resolve() in (Path(name).resolve() for name in ids)
    ):
        raise click.BadParameter("That would overwrite a template.", param_hint="--out")
    if not out.parent.is_dir():
        raise click.BadParameter(f"There is no folder {out.parent}.", param_hint="--out")
    return [
        Pool(template.title, (template,), 1, points, rtol)
        for template in find_templates(ids or builtin_ids())
    ]


def _set_aside(path: Path, replacement: bytes) -> None:
    """Printed versions and typed-in answers cannot be made again, so they are never overwritten."""
    if not path.exists() or path.read_bytes() == replacement:
        return
    number = 1
    while (kept := path.with_stem(f"{path.stem}-old{number}")).exists():
        number += 1
    write_file(kept, path.read_bytes())
    click.echo(f"The earlier {path.name} is kept as {kept.name}.")
