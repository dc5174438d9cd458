"""`quizdsp restore`."""

import os
import tempfile
from pathlib import Path

import click

from quizdsp.cli.backup import summary
from quizdsp.cli.long_runs import progress_bar
from quizdsp.cli.users import instance_option


@click.command()
@click.argument("backup", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@instance_option
@click.option("--check", "only_check", is_flag=True, help="Only verify the backup; change nothing.")
def command(backup: Path, folder: Path, only_check: bool) -> None:
    """Verify BACKUP, then make it the site's data. Stop the site first.

    It goes to the folder's database, or to the one that QUIZDSP_DATABASE_URL names, whichever kind it came
    from. What was there is set aside, not deleted.
    """
    from quizdsp.store import backups, restoring

    if only_check:
        with tempfile.TemporaryDirectory(prefix="quizdsp-") as scratch:
            click.echo(f"The backup is whole: {summary(backups.unpack(backup, Path(scratch)).rows)}.")
        return
    with progress_bar("Restoring") as progress:
        restored = restoring.restore(backup, folder, progress)
    click.echo(f"Restored {summary(restored.contents.rows)}.")
    if restored.kept:
        click.echo(f"What was there before is kept in {' and '.join(restored.kept)}")
    key, overriding = restored.contents.secret_key, os.environ.get("QUIZDSP_SECRET_KEY")
    if key and overriding and key != overriding:
        click.echo(
            f"QUIZDSP_SECRET_KEY is not the backup's key, which is now in {folder / 'secret_key'}. "
            "Set it to that key, or unset it.",
            err=True,
        )
