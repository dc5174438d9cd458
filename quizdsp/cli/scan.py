"""`quizdsp scan`"""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from quizdsp.cli.long_runs import progress_bar
from quizdsp.cli.sites import ROW_ID, opened
from quizdsp.cli.users import instance_option

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from quizdsp.store.models.quizzes import Quiz


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--quiz", "quiz_id", type=ROW_ID, required=True, help="The id of the quiz that was printed.")
@click.option(
    "--versions",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The NAME-versions.json of papers that `quizdsp export pdf` printed. Needed once.",
)
@instance_option
def command(paths: tuple[Path, ...], quiz_id: int, versions: Path | None, folder: Path) -> None:
    """Read the PDFs and photos in PATHS, which may be folders, into a quiz's scripts.

    Whole scripts go into the gradebook, to be marked on the site. The rest are listed, and settled on the
    quiz's Scans page. Reading a file again does no harm. The status is 1 if a file or a page was refused.
    """
    from quizdsp.exchange.paper import papers, recording
    from quizdsp.exchange.scans import intake, limits
    from quizdsp.store.models.quizzes import Quiz

    limits.require_extra()
    files = [
        intake.Source(str(path), path.stat().st_size, partial(_in_place, path)) for path in _files(paths)
    ]
    tally = intake.Tally()
    with opened(folder, Quiz, quiz_id) as (session, quiz):
        if versions:
            papers.adopt(session, quiz, versions.read_bytes())
        with (
            progress_bar("Reading") as progress,
            closing(intake.take_in(session, None, quiz, files, tally)) as steps,
        ):
            for done in steps:
                progress(round(1000 * done), 1000)
        click.echo(
            "\n".join([*_left_to_do(session, quiz), *recording.cautions(session, quiz), tally.summary])
        )
    if tally.refused:
        raise click.ClickException("\n".join(["These were not read.", *tally.refused]))


@contextmanager
def _in_place(path: Path) -> Iterator[Path]:
    yield path


def _files(paths: tuple[Path, ...]) -> Iterator[Path]:
    for path in paths:
        if path.is_dir():
            yield from sorted(one for one in path.rglob("[!.]*") if one.is_file())
        else:
            yield path


def _left_to_do(session: "Session", quiz: "Quiz") -> Iterator[str]:
    from quizdsp.exchange.scans import scripts

    for standing in scripts.standings(session, quiz):
        if standing.troubles:
            yield f"{standing.name}: {' '.join(standing.troubles)}"
    yield from (
        f"{page.source}: {page.status}" for page in scripts.strays(session, quiz) if page.status != "blank"
    )
