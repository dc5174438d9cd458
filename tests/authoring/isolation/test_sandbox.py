import os
import sys
import threading
import time
from contextlib import closing
from functools import partial
from math import factorial

import pytest

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.isolation import sandbox, trials
from quizdsp.authoring.isolation.sandbox import BusyError, Sandbox
from tests.authoring.sources import part, source

posix_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces these limits")


@pytest.fixture(scope="module")
def box():
    with closing(Sandbox(5)) as box:
        yield box


def test_work_runs_in_another_process_and_its_fault_comes_back(box):
    assert box.run(os.getpid) != os.getpid()
    with pytest.raises(TemplateError) as caught:
        box.run(partial(trials.examine, "mine", "\ntitle = "))
    assert (caught.value.template, caught.value.line) == ("mine", 2)


def test_a_fault_of_the_engine_is_reported_and_costs_no_restart(box):
    child = box.run(os.getpid)
    with pytest.raises(TemplateError, match="The engine failed"):
        box.run(partial(int, "x"))
    assert box.run(os.getpid) == child


def test_algebra_works_inside_it_and_heavy_algebra_is_stopped_with_its_line(box):
    def preview(formula):
        return box.run(partial(trials.preview, "mine", source(prompt=f"$@{{{formula}}}$"), 0, {}))

    assert preview("factor(z^2 - 1)").variant.prompt == "$(z - 1)(z + 1)$"
    [fault] = preview("expand((z + s + w + t + n + 1)^200)").findings
    assert "The algebra needs more than 2 seconds" in fault.cause
    assert fault.line == 3


def test_a_second_caller_is_turned_away_rather_than_kept_waiting(box, monkeypatch):
    monkeypatch.setattr(sandbox, "_TURN_SECONDS", 0.01)
    first = threading.Thread(target=box.run, args=[partial(time.sleep, 1)])
    first.start()
    while not box._lock.locked():
        time.sleep(0.001)
    with pytest.raises(BusyError):
        box.run(os.getpid)
    first.join()


@posix_only
def test_memory_is_limited(box):
    with pytest.raises(TemplateError, match="256 MB"):
        box.run(partial(bytearray, 300 * 2**20))


def test_a_template_within_each_formulas_budget_is_still_stopped_as_a_whole(box, monkeypatch):
    slow = source(part(answer="sum(sum(a for a in range(200)) for b in range(200))"))
    assert not box.run(partial(trials.preview, "slow", slow, 0, {})).findings
    monkeypatch.setattr(box, "seconds", 0.3)
    with pytest.raises(TemplateError, match=r"more than 0\.3 seconds"):
        box.run(partial(trials.examine, "slow", slow))


@pytest.mark.parametrize(
    "work", [partial(factorial, 10**8), partial(time.sleep, 600)], ids=["in C", "asleep"]
)
def test_work_that_python_cannot_interrupt_is_killed(box, monkeypatch, work):
    child = box.run(os.getpid)
    monkeypatch.setattr(box, "seconds", 0.1)
    with pytest.raises(TemplateError, match="It was stopped"):
        box.run(work)
    with pytest.raises(ProcessLookupError):
        os.kill(child, 0)


def test_an_idle_process_ends(box, monkeypatch):
    monkeypatch.setattr(sandbox, "_IDLE_SECONDS", 0.2)
    box.run(os.getpid)
    process = box._process
    box._idle.join()
    assert process.poll() is not None
