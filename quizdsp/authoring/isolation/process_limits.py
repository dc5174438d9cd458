"""Limits that the system enforces on a child process, wherever in Python or C it happens to be."""

import signal
from contextlib import suppress
from pathlib import Path


def limit_memory(megabytes: int) -> None:
    """Allow so much on top of what the imports took. Only Linux both reports and enforces it."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        # The hard limit stays, so that a child of this process can set an allowance of its own.
        _, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (in_use + megabytes * 2**20, hard))


def limit_processor_time(seconds: float) -> None:
    """End the process after so much more work. Windows has no such timer."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_PROF, seconds)
