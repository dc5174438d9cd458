"""`quizdsp users`."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from quizdsp.cli.sites import ROW_ID
from quizdsp.store import DEFAULT_FOLDER

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from quizdsp.store.models.accounts import User

instance_option = click.option(
    "--instance",
    "folder",
    type=click.Path(path_type=Path),
    default=DEFAULT_FOLDER,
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
    """Look after accounts. The server may be running.

    An account that came from an LMS has no login. Name it by its email address.
    """


@command.command()
@instance_option
@_url_option
def setup(folder: Path, url: str) -> None:
    """Print a one-time link that creates the first administrator."""
    from quizdsp.courses.people import links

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
    from quizdsp.courses.people import links

    with _account(folder, login) as (session, user):
        click.echo(url.rstrip("/") + links.WELCOME_PATH.format(token=links.issue(session, user)))


@command.command()
@click.argument("login")
@instance_option
def promote(login: str, folder: Path) -> None:
    """Make LOGIN a site administrator."""
    from quizdsp.courses.people import administration

    with _account(folder, login) as (session, user):
        administration.set_rights(session, user, is_admin=True, can_teach=True)
        click.echo(f"{user.name} is now an administrator.")


@command.command()
@click.argument("login")
@click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), help="A new file.  [default: print it]"
)
@instance_option
def export(login: str, out: Path | None, folder: Path) -> None:
    """Write all that the site holds about LOGIN, as JSON. It includes marks that are not yet released."""
    from quizdsp.courses import personal_data

    with _account(folder, login) as (session, user):
        data = personal_data.export(session, user)
    if out is None:
        click.echo(data)
        return
    try:
        out.touch(mode=0o600, exist_ok=False)
        out.write_bytes(data)
    except OSError as error:
        raise click.ClickException(f"Cannot write {out}: {error.strerror}.") from error


@command.command()
@click.argument("login")
@click.option("--yes", is_flag=True, help="Do not ask first.")
@instance_option
def delete(login: str, yes: bool, folder: Path) -> None:
    """Delete LOGIN's account with all its answers, marks and practice. This cannot be undone."""
    from quizdsp.courses import personal_data

    with _account(folder, login) as (session, user):
        name = user.name
        if not yes:
            click.confirm(f"Delete {name} with all their answers and marks, in every course?", abort=True)
        personal_data.erase(session, user)
    click.echo(f"Deleted {name}.")


@command.group()
def tokens() -> None:
    """Make, list and revoke tokens for the JSON API."""


@tokens.command("create")
@click.argument("login")
@click.option("--label", default="Command line", show_default=True, help="What the token is for.")
@click.option("--days", type=int, help="How long it lasts.  [default: until it is revoked]")
@click.option("--read-only", is_flag=True, help="Let it read, generate and grade, but change nothing.")
@instance_option
def create_token(login: str, label: str, days: int | None, read_only: bool, folder: Path) -> None:
    """Print a new token that acts as LOGIN. It cannot be shown again."""
    from quizdsp.courses.people import api_tokens

    with _account(folder, login) as (session, user):
        click.echo(api_tokens.issue(session, user, label, days=days, read_only=read_only))


@tokens.command("list")
@click.argument("login")
@instance_option
def list_tokens(login: str, folder: Path) -> None:
    """List LOGIN's tokens: id, rights, expiry, last use and label. Dates are in UTC."""
    from quizdsp.courses.people import api_tokens

    with _account(folder, login) as (session, user):
        for token in api_tokens.of_user(session, user):
            ends, used = (
                f"{when:%Y-%m-%d}" if when else "never" for when in (token.expires_at, token.used_at)
            )
            rights = "read only" if token.read_only else "full"
            click.echo(f"{token.id}\t{rights}\texpires {ends}\tused {used}\t{token.label}")


@tokens.command("revoke")
@click.argument("login")
@click.argument("token_id", metavar="[ID]", type=ROW_ID, required=False)
@click.option("--all", "everything", is_flag=True, help="Every token of that account.")
@instance_option
def revoke_token(login: str, token_id: int | None, everything: bool, folder: Path) -> None:
    """Revoke one of LOGIN's tokens, by the id that `list` shows."""
    if everything == bool(token_id):
        raise click.UsageError("Give a token's id, or --all.")
    from quizdsp.courses.people import api_tokens

    with _account(folder, login) as (session, user):
        if token_id:
            api_tokens.revoke(session, user, token_id)
        click.echo(f"Tokens revoked: {1 if token_id else api_tokens.revoke_all(session, user)}.")


@contextmanager
def _session(folder: Path) -> Iterator["Session"]:
    from quizdsp.store.instance import open_existing_instance

    with closing(open_existing_instance(folder).database) as database, database.session() as session:
        yield session


@contextmanager
def _account(folder: Path, login: str) -> Iterator[tuple["Session", "User"]]:
    from quizdsp.courses.people import administration

    with _session(folder) as session:
        user = administration.account_named(session, login)
        if user is None:
            raise click.ClickException(f"No account has the login {login!r}.")
        yield session, user
