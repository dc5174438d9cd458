"""Processor time and peak memory of each file export, beside one a tenth of its size in the same run."""

import os
import subprocess
import sys
import tempfile

from benchmarks.paper import ten_templates

# The smaller export's count: variants of each template, or versions of the exam.
EXPORTS = {"moodle": (["--all"], 1), "qti": (["--all"], 1), "pdf": (ten_templates(), 20)}


def cost(kind, templates, count):
    """CPU seconds and peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["export", kind, *templates, "--count", str(count), "--out", f"{folder}/export"]
        child = subprocess.Popen([sys.executable, "-m", "quizdsp", *command], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, f"The {kind} export failed."
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


if __name__ == "__main__":
    print(f"{'':16}{'a tenth':>10}{'all':>10}{'ratio':>8}")
    for kind in sys.argv[1:] or EXPORTS:
        templates, count = EXPORTS[kind]
        small, large = cost(kind, templates, count), cost(kind, templates, 10 * count)
        for unit, few, many in zip(("CPU s", "MB"), small, large, strict=True):
            print(f"{f'{kind}, {unit}':16}{few:10.1f}{many:10.1f}{many / few:8.2f}")
