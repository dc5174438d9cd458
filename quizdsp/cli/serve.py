"""`quizdsp serve`."""

import os
import signal
import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from quizdsp.cli import processes

if TYPE_CHECKING:
    from quizdsp.store.instance import Instance

host_option = click.option(
    "--host", default="127.0.0.1", show_default=True, help="Address to listen on; 0.0.0.0 for every network."
)
port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks a free port."
)


@click.command()
@host_option
@port_option
@click.option(
    "--instance",
    "folder",
    type=click.Path(path_type=Path),
    default="instance",
    show_default=True,
    help="Folder for the database and the secret key; made if missing.",
)
@click.option(
    "--workers",
    type=click.IntRange(1, 64 if processes.CAN_FORK else 1),
    default=processes.default_count,
    show_default="on Linux, one a core, up to 4",
    help="Processes that answer requests.",
)
def command(host: str, port: int, folder: Path, workers: int) -> None:
    """Run the web app."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The arrays are tiny, and a fork wants no threads.
    from quizdsp.store.instance import open_instance

    instance = open_instance(folder)
    with closing(instance.database):
        serve(instance, host, port, workers)


def serve(instance: "Instance", host: str, port: int, workers: int = 1) -> None:
    """Print the address, then serve with the background worker until interrupted."""
    from quizdsp.courses import links
    from quizdsp.courses.worker import Worker
    from quizdsp.web.app import create_app
    from quizdsp.web.server import Server

    server = Server(create_app(instance, HAS_WORKER=True), host, port)
    with instance.database.session() as session:
        token = links.setup_token(session)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    click.echo(f"quizdsp is running at {server.url}")
    if token:
        link = server.url + links.SETUP_PATH.format(token=token)
        click.echo(f"To teach with it, create the first administrator at {link}")
    worker = Worker(instance.database)
    if workers == 1:
        with worker:
            server.run()
    else:
        instance.database.share_with_forks()
        processes.supervise([worker.run, *[server.run] * workers])
