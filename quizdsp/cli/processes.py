"""Running a server as several processes that end together, since one Python process can use only one core."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

Role = Callable[[], object]

# Windows cannot fork, and macOS's system libraries do not survive it.
CAN_FORK = sys.platform == "linux"
_MOST_BY_DEFAULT = 4
_RESTART_PAUSE_SECONDS = 1
_STOP_WAIT_SECONDS = 20
_log = logging.getLogger(__name__)


def default_count() -> int:
    return min(len(os.sched_getaffinity(0)), _MOST_BY_DEFAULT) if CAN_FORK else 1


def supervise(roles: Sequence[Role]) -> None:
    """Run each role in a fork, replacing any that dies, until interrupted. No thread may be running."""
    gc.freeze()  # Otherwise each fork's collector touches, and so copies, all the memory that they share.
    running: dict[BaseProcess, Role] = {}
    try:
        for role in roles:
            running[_start(role)] = role
        while True:
            wait([process.sentinel for process in running])
            time.sleep(_RESTART_PAUSE_SECONDS)
            for dead in [process for process in running if not process.is_alive()]:
                _log.error("Process %s ended with code %s, and is being replaced.", dead.pid, dead.exitcode)
                role = running.pop(dead)
                running[_start(role)] = role
    except KeyboardInterrupt:
        pass
    finally:
        for process in running:
            process.terminate()
        for process in running:
            process.join(_STOP_WAIT_SECONDS)
            process.kill()


def _start(role: Role) -> BaseProcess:
    process = multiprocessing.get_context("fork").Process(target=_play, args=(role,))
    process.start()
    return process


def _play(role: Role) -> None:
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches every process; the parent acts on it.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    role()


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its forks, which would keep the port."""
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)
