"""200 versions of a ten-question exam, beside Typst setting as many pages of plain text in the same run."""

import io
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import typst
from pypdf import PdfReader

from quizdsp.authoring.catalog import builtin_ids

VERSIONS = 200
QUESTIONS = 10
TARGET_SECONDS = 60


def plain_text_seconds(pages):
    source = "\n#pagebreak()\n".join(f"Page {page}. #lorem({400 + page % 97})" for page in range(pages))
    started = perf_counter()
    typst.compile(source.encode(), ignore_system_fonts=True, pdf_tags=False)
    return perf_counter() - started


def ten_templates():
    """Spread evenly over the bank."""
    ids = builtin_ids()
    return [ids[(2 * k + 1) * len(ids) // (2 * QUESTIONS)] for k in range(QUESTIONS)]


def main():
    spread = ten_templates()
    print("Templates:", *spread)
    with tempfile.TemporaryDirectory() as folder:
        command = ["export", "pdf", *spread, "--count", str(VERSIONS), "--out", f"{folder}/exam.pdf"]
        started = perf_counter()
        subprocess.run([sys.executable, "-m", "quizdsp", *command], check=True, stdout=subprocess.DEVNULL)
        seconds = perf_counter() - started
        pdfs = {path.name: path.read_bytes() for path in sorted(Path(folder).glob("*.pdf"))}
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_seconds = usage.ru_utime + usage.ru_stime
    pages = {name: len(PdfReader(io.BytesIO(data)).pages) for name, data in pdfs.items()}
    for name, data in pdfs.items():
        print(f"{name}: {pages[name]} pages, {len(data) / 1e6:.1f} MB")
    print(f"All files: {seconds:.1f} s (target {TARGET_SECONDS} s), CPU: {cpu_seconds:.1f} s")
    print(f"Peak memory: {usage.ru_maxrss / (1e6 if sys.platform == 'darwin' else 1e3):.0f} MB")
    baseline = plain_text_seconds(sum(pages.values()))
    print(f"As many pages of plain text: {baseline:.1f} s; ratio {seconds / baseline:.1f}")


if __name__ == "__main__":
    main()
