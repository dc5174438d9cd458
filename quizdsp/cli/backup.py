"""`quizdsp backup`."""

from collections.abc import Mapping
from pathlib import Path

import click

from quizdsp import __version__
from quizdsp.cli.long_runs import progress_bar
from quizdsp.cli.users import instance_option


@click.command()
@click.argument("destination", type=click.Path(), default=".")
@instance_option
def command(destination: str, folder: Path) -> None:
    """Back up the database and the secret key, even while the site is serving.

    DESTINATION is a new file, or a folder in which to make one named by the time (UTC). It is the current
    folder if left out. Whoever has the file has every mark and can log in as anyone, so keep it private.
    """
    from quizdsp.store import backups

    path = Path(destination)
    if path.is_dir() or destination.endswith(("/", "\\")):
        path /= f"quizdsp-{backups.timestamp()}.zip"
    with progress_bar("Backing up") as progress:
        rows = backups.create(folder, path, __version__, progress)
    click.echo(f"Backed up {summary(rows)} to {path}")


def summary(rows: Mapping[str, int]) -> str:
    return f"{sum(rows.values()):,} rows of {len(rows)} tables"
