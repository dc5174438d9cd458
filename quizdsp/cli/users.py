"""`quizdsp users`."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from quizdsp.store.models.accounts import User

instance_option = click.option(
    "--instance",
    "folder",
    type=click.Path(path_type=Path),
    default="instance",
    show_default=True,
    help="The site's folder.",
)
_url_option = click.option(
    "--url",
    default="http://127.0.0.1:8000",
    show_default=True,
    envvar="QUIZDSP_PUBLIC_URL",
    show_envvar=True,
    help="The address of the site.",
)


@click.group()
def command() -> None:
    """Look after accounts. The server may be running."""


@command.command()
@instance_option
@_url_option
def setup(folder: Path, url: str) -> None:
    """Print a one-time link that creates the first administrator."""
    from quizdsp.courses import links

    with _session(folder) as session:
        token = links.setup_token(session)
    if token is None:
        raise click.ClickException(
            "The site has an administrator already. See `users reset` and `users promote`."
        )
    click.echo(url.rstrip("/") + links.SETUP_PATH.format(token=token))


@command.command()
@click.argument("login")
@instance_option
@_url_option
def reset(login: str, folder: Path, url: str) -> None:
    """Print a one-time link with which LOGIN chooses a new password."""
    from quizdsp.courses import links

    with _account(folder, login) as (session, user):
        click.echo(url.rstrip("/") + links.WELCOME_PATH.format(token=links.issue(session, user)))


@command.command()
@click.argument("login")
@instance_option
def promote(login: str, folder: Path) -> None:
    """Make LOGIN a site administrator."""
    from quizdsp.courses import administration

    with _account(folder, login) as (session, user):
        administration.set_rights(session, user, is_admin=True, can_teach=True)
        click.echo(f"{user.name} is now an administrator.")


@contextmanager
def _session(folder: Path) -> Iterator["Session"]:
    from quizdsp.store.instance import open_existing_instance

    with closing(open_existing_instance(folder).database) as database, database.session() as session:
        yield session


@contextmanager
def _account(folder: Path, login: str) -> Iterator[tuple["Session", "User"]]:
    from quizdsp.courses import accounts

    with _session(folder) as session:
        user = accounts.find(session, login)
        if user is None:
            raise click.ClickException(f"No account has the login {login!r}.")
        yield session, user
