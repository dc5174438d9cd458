"""`quizdsp move`."""

from contextlib import closing
from pathlib import Path

import click

from quizdsp.cli.backup import summary
from quizdsp.cli.long_runs import progress_bar
from quizdsp.cli.users import instance_option


@click.command()
@click.argument("url")
@instance_option
def command(url: str, folder: Path) -> None:
    """Move a stopped SQLite site into the empty UTF-8 PostgreSQL database at URL.

    URL looks like postgresql://USER@HOST/NAME; the password may be in PGPASSWORD instead. Every table is read
    back and compared. If anything fails, both databases stay as they were.
    """
    from quizdsp.store import instance, restoring
    from quizdsp.store.database import Database

    with closing(Database(url)) as target, closing(instance.existing_database(folder)) as source:
        with progress_bar("Moving") as progress:
            rows, old_file = restoring.move(source, target, progress)
        click.echo(f"Moved and verified {summary(rows)}. The SQLite file is kept as {old_file}")
        click.echo("Delete it once the new database is backed up: it keeps people whom you later delete.")
        click.echo("From now on, set QUIZDSP_DATABASE_URL to the new database for every quizdsp command.")
