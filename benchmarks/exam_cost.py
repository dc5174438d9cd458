"""The processor time of one student's whole exam, beside release 0.1.0's in the same run.

The release is taken from this clone's history. Each tree runs in a process of its own, and they take turns,
student by student, on the same questions and answers. Nothing is drawn beforehand.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

RELEASE = "bd8659b"
ROOT = Path(__file__).parent.parent
AFTERWARDS = "solutions page"


def check_out(folder):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return Path(folder)


def sitter(tree, release, students):
    command = [sys.executable, ROOT / "benchmarks/load/one_exam.py", release / "quizdsp/bank", str(students)]
    environment = os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, cwd=tree, env=environment, text=True, bufsize=1, **pipes)


def measure(students, warm_up):
    """For the release and then this tree, the mean milliseconds of each step."""
    with ExitStack() as stack:
        release = check_out(stack.enter_context(tempfile.TemporaryDirectory()))
        sitters = [stack.enter_context(sitter(tree, release, warm_up + students)) for tree in (release, ROOT)]
        means = [Counter(), Counter()]
        for number in range(warm_up + students):
            for process, mean in zip(sitters, means, strict=True):
                print(number, file=process.stdin)
                steps = json.loads(process.stdout.readline())
                if number >= warm_up:
                    mean.update({step: 1000 * seconds / students for step, seconds in steps.items()})
    return means


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=100)
    parser.add_argument("--warm-up", type=int, default=30, help="students who sit first, and are not counted")
    options = parser.parse_args()
    old, new = measure(options.students, options.warm_up)
    for mean in old, new:
        afterwards = mean.pop(AFTERWARDS)
        mean["whole exam"] = mean.total()
        mean[f"with the {AFTERWARDS}"] = mean["whole exam"] + afterwards
    print(f"{'ms a student':26}{'0.1.0':>8}{'now':>8}")
    for step in old:
        print(f"{step:26}{old[step]:8.1f}{new[step]:8.1f}{new[step] / old[step]:7.0%}")
