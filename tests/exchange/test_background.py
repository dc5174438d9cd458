import os
import signal
from functools import partial
from pathlib import Path

import pytest

from quizdsp.errors import QuizdspError
from quizdsp.exchange.background import run_apart
from quizdsp.exchange.errors import ExportError


@pytest.fixture(autouse=True)
def _child_finds_this_module(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))


def describe(progress):
    print("Stray output must not corrupt the reply.")
    progress(1, 2)
    return os.getpid(), os.nice(0) if hasattr(os, "nice") else 19


def refuse(progress):
    raise QuizdspError("Not like that.")


def get_signals(progress):
    signal.raise_signal(signal.SIGINT)
    signal.raise_signal(signal.SIGTERM)
    return "unharmed"


def die(progress):
    os._exit(1)


def test_work_runs_in_another_process_at_the_lowest_priority():
    steps = []
    process, niceness = run_apart(partial(describe), lambda *step: steps.append(step))
    assert (process != os.getpid(), niceness, steps) == (True, 19, [(1, 2)])


@pytest.mark.parametrize(("work", "message"), [(refuse, "Not like that"), (die, "stopped unexpectedly")])
def test_a_failure_comes_back_as_a_message(work, message):
    with pytest.raises(ExportError, match=message):
        run_apart(partial(work), print)


def test_only_its_parent_stops_the_work():
    assert run_apart(partial(get_signals), print) == "unharmed"
