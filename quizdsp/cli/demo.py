"""`quizdsp demo`."""

import tempfile
from contextlib import closing
from pathlib import Path

import click

from quizdsp.cli.serve import host_option, port_option, serve


@click.command()
@host_option
@port_option
@click.option(
    "--students", type=click.IntRange(1, 500), default=24, show_default=True, help="How many to simulate."
)
def command(host: str, port: int, students: int) -> None:
    """Run a throwaway instance with a sample course and simulated attempts.

    It never touches your own instance or database, and is deleted when you stop it.
    """
    from quizdsp.courses import sample
    from quizdsp.store.instance import open_instance, sqlite_url

    with tempfile.TemporaryDirectory(prefix="quizdsp-demo-") as name:
        instance = open_instance(Path(name), database_url=sqlite_url(Path(name)))
        with closing(instance.database):
            click.echo(f"Making a sample course and simulating {students} students...")
            with instance.database.session() as session:
                logins = sample.create(session, students).logins
            click.echo("Log in as one of these. Everything is deleted when you stop the demo.")
            for login in logins:
                click.echo(f"  {login.role:<11} {login.login:<23} {login.password}")
            serve(instance, host, port)
