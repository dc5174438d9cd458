"""Serving the app with waitress, set up for a whole class at once."""

import errno
import gc
import os
import socket
import sys
import threading
from typing import Any

from flask import Flask
from waitress import wasyncore
from waitress.server import create_server

from quizdsp.errors import QuizdspError
from quizdsp.web.security import MAX_UPLOAD_BYTES
from quizdsp.web.serving import lanes
from quizdsp.web.serving.event_loop import Channels

# Most of them wait for the disk, and the more saves that wait together, the fewer syncs they need.
THREADS = 16
MAX_CONNECTIONS = 10_000
IDLE_SECONDS = 30
_BACKLOG = 4096
# Without poll(), as on Windows, select() watches at most 512 sockets.
_SELECT_CONNECTIONS = 500
_SPARE_FILES = 100
# The thread that holds the database's write lock needs the interpreter back after every row.
_SWITCH_SECONDS = 0.0005
# At Python's 700, the collector runs several times in one page, over objects that are about to go anyway.
# What outlives one collection is mostly cached, so the older generation's are far apart.
_COLLECT_AFTER = (5_000, 50)


class ListenError(QuizdspError):
    """The server cannot have the address it was given."""


class Server:
    """Listens from the moment it is made, and answers during `run`, which several forks may call.

    `options` are waitress's.
    """

    def __init__(self, app: Flask, host: str, port: int, **options: Any) -> None:
        self._app, self._listener = app, _bind(host, port)
        self.port: int = self._listener.getsockname()[1]
        shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        self.url = f"http://[{shown}]:{self.port}" if ":" in shown else f"http://{shown}:{self.port}"
        settings: dict[str, Any] = {
            "threads": THREADS,
            "connection_limit": _connection_limit(),
            "backlog": _BACKLOG,
            "channel_timeout": IDLE_SECONDS,
            # Above the app's own limit, so that a file somewhat too large gets the app's explanation.
            "max_request_body_size": 2 * MAX_UPLOAD_BYTES,
            "max_request_header_size": 32 * 1024,
            "clear_untrusted_proxy_headers": False,  # `proxy` decides which to believe.
            "ident": "quizdsp",
        }
        self._settings = settings | options
        self._running = threading.Event()

    def run(self) -> None:
        """Serve until interrupted or stopped."""
        share_interpreter()
        self._channels = Channels()
        dispatcher: Any = lanes.Dispatcher(self._settings["threads"])
        self._waitress: Any = create_server(
            self._app, self._channels, _dispatcher=dispatcher, sockets=[self._listener], **self._settings
        )
        self._waitress.channel_class = lanes.Channel  # type: ignore[union-attr]
        self._running.set()
        try:
            self._channels.run()
        except (SystemExit, KeyboardInterrupt):
            self._waitress.task_dispatcher.shutdown()

    def stop(self) -> None:
        """End `run` from another thread, once the requests in hand are answered."""
        self._running.wait()
        self._waitress.task_dispatcher.shutdown()
        self._waitress.trigger.pull_trigger(lambda: wasyncore.close_all(self._channels))


def share_interpreter() -> None:
    """Set this process up for many threads that each need a moment."""
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.set_threshold(*_COLLECT_AFTER)


def _bind(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        if host == "localhost":
            family, address = socket.AF_INET, ("127.0.0.1", port)
        return socket.create_server(address, family=family, backlog=_BACKLOG)
    except (socket.gaierror, UnicodeError) as error:
        raise ListenError(f"Cannot listen on {host}: no such host.") from error
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise ListenError(f"Port {port} is already in use. Choose another with --port.") from error
        raise ListenError(
            f"Cannot listen on {host}, port {port}: {os.strerror(error.errno or 0)}."
        ) from error


def _connection_limit() -> int:
    """As many connections as the process may have open files, after asking for more of those."""
    if sys.platform == "win32":
        return _SELECT_CONNECTIONS
    import resource

    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = MAX_CONNECTIONS + _SPARE_FILES
    if ceiling != resource.RLIM_INFINITY:
        wanted = min(wanted, ceiling)
    if allowed != resource.RLIM_INFINITY and allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, ceiling))
    return wanted - _SPARE_FILES
