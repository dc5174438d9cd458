"""`quizdsp serve` as several processes."""

import os
import signal
import socket
from pathlib import Path
from urllib.request import urlopen

from tests.fixtures.processes import eventually


def forks_of(server):
    pid = server.process.pid
    return set(map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_dead_forks_are_replaced_and_none_outlives_a_killed_parent(start_server, sqlite_only):
    server = start_server(workers=2)
    port = server.port
    eventually(lambda: len(forks_of(server)) == 3)
    first = forks_of(server)
    for pid in first:
        os.kill(pid, signal.SIGKILL)
    eventually(lambda: len(forks_of(server) - first) == 3)
    with urlopen(f"{server.url}/healthz", timeout=60) as reply:
        assert reply.status == 200

    server.process.kill()
    eventually(lambda: not is_listening(port))
    assert server.output().count("is being replaced") == 3
