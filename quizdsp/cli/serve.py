"""`quizdsp serve`."""

import os
import signal
import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from quizdsp.cli import logs, processes
from quizdsp.store import DEFAULT_FOLDER

if TYPE_CHECKING:
    from quizdsp.store.instance import Instance
    from quizdsp.web.serving.proxy import Proxy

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
    default=DEFAULT_FOLDER,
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
@click.option(
    "--public-url",
    envvar="QUIZDSP_PUBLIC_URL",
    show_envvar=True,
    help="The address that people use, behind a proxy. With https, cookies are marked Secure.",
)
@click.option(
    "--trusted-proxy",
    "proxies",
    multiple=True,
    envvar="QUIZDSP_TRUSTED_PROXIES",
    show_envvar=True,
    help="An address or network whose X-Forwarded-For and X-Forwarded-Proto are believed. Repeatable.",
)
@click.option(
    "--hsts-days",
    type=click.IntRange(0, 3650),
    default=365,
    show_default=True,
    envvar="QUIZDSP_HSTS_DAYS",
    show_envvar=True,
    help="How long a browser that came by https refuses plain http.",
)
@click.option(
    "--rate-limits/--no-rate-limits",
    default=True,
    envvar="QUIZDSP_RATE_LIMITS",
    show_envvar=True,
    help="Limit each login's requests a second. Limits on passwords and guests always hold.",
)
def command(
    host: str,
    port: int,
    folder: Path,
    workers: int,
    public_url: str | None,
    proxies: tuple[str, ...],
    hsts_days: int,
    rate_limits: bool,
) -> None:
    """Run the web app."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The arrays are tiny, and a fork wants no threads.
    from quizdsp.store.instance import open_instance
    from quizdsp.web.serving.proxy import Proxy

    proxy = Proxy(public_url, proxies)
    instance = open_instance(folder)
    with closing(instance.database):
        serve(instance, host, port, workers, proxy, HSTS_DAYS=hsts_days, RATE_LIMITS=rate_limits)


def serve(
    instance: "Instance", host: str, port: int, workers: int = 1, proxy: "Proxy | None" = None, **config: Any
) -> None:
    """Print the address, then serve with the background worker until interrupted."""
    from quizdsp.authoring import catalog
    from quizdsp.courses.background.worker import Worker
    from quizdsp.web.app import create_app
    from quizdsp.web.serving.server import Server

    logs.start()
    app = create_app(instance, HAS_WORKER=True, **config)
    if proxy:
        app.wsgi_app = proxy.wrap(app.wsgi_app)  # type: ignore[method-assign, assignment]
    server = Server(app, host, port)
    signal.signal(signal.SIGTERM, _stop)
    click.echo(_greeting(instance, server.url, proxy.public_url if proxy else None))
    catalog.builtin_summaries()  # Or every thread would read the whole bank at a class's first checks.
    worker = Worker(instance.database)
    try:
        if workers == 1:
            with worker:
                server.run()
        else:
            instance.database.share_with_forks()
            processes.supervise([worker.run, *[server.run] * workers])
    finally:
        instance.database.empty_log()


def _stop(*_: object) -> None:
    """A fork may be told twice, by a service manager and by its parent. The second must not cut it short."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    sys.exit()


def _greeting(instance: "Instance", url: str, public_url: str | None) -> str:
    from quizdsp.courses.people import links

    greeting = f"quizdsp is running at {url}"
    with instance.database.session() as session:
        token = links.setup_token(session)
    if not token:
        return greeting
    if public_url and not sys.stdout.isatty():  # Whoever reads the log could take over a public site.
        return f"{greeting}\nTo create the first administrator, run: quizdsp users setup"
    link = (public_url or url) + links.SETUP_PATH.format(token=token)
    return f"{greeting}\nTo teach with it, create the first administrator at {link}"
