"""`quizdsp scan` beside only rasterising the pages and reading their codes; and how it reads spoiled pages.

    python -m benchmarks.scans speed [PAGES ...]
    python -m benchmarks.scans accuracy [PAGES]

Times are processor time. Each step has a process of its own, so that its memory is its own.
"""

import io
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from multiprocessing import get_context
from pathlib import Path

VERSIONS = 4
BASELINE_PAGES = 100
TARGET_RATIO = 3


def make_scans(folder, counts):
    """Scripts of ten built-in questions, all answered, as a scanner's PDF for each count of pages."""
    import numpy as np
    import pypdfium2
    from PIL import Image

    from benchmarks.paper import ten_templates
    from quizdsp.authoring.catalog import load_builtin
    from quizdsp.exchange.paper.typesetting import PageSetup, typeset_papers
    from quizdsp.exchange.paper.versions import Exam, draw_versions
    from tests.exchange.scans.simulation import MM, Pen, pdf_of
    from tests.exchange.templates import pools

    exam = Exam("Midterm", draw_versions(pools(*map(load_builtin, ten_templates())), VERSIONS, 0))
    copies = -(-max(counts) // sum(map(len, typeset_papers(exam, PageSetup())[1].versions)))
    pdf, layout = typeset_papers(exam, PageSetup(copies=copies))
    (folder / "versions.json").write_bytes(exam.to_bytes(layout))
    scripts = [pages for pages in layout.versions for _ in range(copies)]
    places = [(number, fields) for number, pages in enumerate(scripts, 1000) for fields in pages]
    rng, jpegs = np.random.default_rng(0), []
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        for blank, (number, fields) in zip(document, places[: max(counts)], strict=False):
            page = blank.render(MM * 25.4 / 72, grayscale=True).to_pil().copy()
            pen, file = Pen(page, rng), io.BytesIO()
            pen.number(fields, str(number))
            for field in (field for field in fields if field.question):
                pen.fill(field.bubbles[0]) if field.bubbles else pen.write(field.area, "0.25")
            page.rotate(rng.uniform(-1, 1), Image.NEAREST, fillcolor=255).save(file, "JPEG")
            jpegs.append(file.getvalue())
    for count in counts:
        (folder / f"{count}.pdf").write_bytes(pdf_of(jpegs[:count]))
    return len(scripts)


def make_site(folder, students):
    from quizdsp.store.instance import open_instance
    from quizdsp.store.models.courses import Membership
    from tests.fixtures.database import Builder

    with closing(open_instance(folder).database) as database, database.session() as session:
        build = Builder(session)
        course = build.course()
        for number in range(1000, 1000 + students):
            build.add(
                Membership(course=course, user=build.user(), role="student", student_number=str(number))
            )
        return build.quiz(course, kind="exam").id


def baseline_seconds(path):
    import pypdfium2
    import zxingcpp

    with closing(pypdfium2.PdfDocument(path)) as document:
        pages, started = min(len(document), BASELINE_PAGES), time.process_time()
        for index in range(pages):
            page = document[index]
            image = page.render(2100 / max(page.get_size()), grayscale=True).to_numpy()
            assert zxingcpp.read_barcodes(image, zxingcpp.BarcodeFormat.QRCode, try_invert=False)
        return (time.process_time() - started) / pages


def scan(arguments):
    """The processor time of the command and its reader, and the peak memory of each in MB."""
    from quizdsp.cli import main

    main(["scan", *map(str, arguments)], standalone_mode=False)
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    peaks = [usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3) for usage in usages]
    return sum(usage.ru_utime + usage.ru_stime for usage in usages), *peaks


def apart(work, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def speed(folder, counts):
    students = apart(make_scans, folder, counts)
    for count in counts:
        site, path = folder / f"site{count}", folder / f"{count}.pdf"
        quiz_id, baseline = apart(make_site, site, students), apart(baseline_seconds, path)
        options = ["--quiz", quiz_id, "--versions", folder / "versions.json", "--instance", site]
        seconds, own, readers = apart(scan, [path, *options])
        print(
            f"{count} pages, {path.stat().st_size / 1e6:.0f} MB: {1000 * seconds / count:.0f} ms a page, "
            f"against {1000 * baseline:.0f}; ratio {seconds / count / baseline:.2f} (target {TARGET_RATIO}). "
            f"Peak memory: {own:.0f} MB, and {readers:.0f} MB for the reader.",
            flush=True,
        )


def accuracy(folder, count):
    from tests.exchange.scans.simulation import pdf_of, photographed, scanned
    from tests.exchange.scans.trials import Trials

    trials = Trials(10, folder)
    print("Clean scans:", dict(trials.run(lambda page, rng: pdf_of([scanned(page, rng)]), count)), flush=True)
    print("Bad photos, with unclear marks:", dict(trials.run(photographed, count, unclear=0.3)))


if __name__ == "__main__":
    counts = [int(count) for count in sys.argv[2:]]
    with tempfile.TemporaryDirectory() as name:
        if sys.argv[1:2] == ["accuracy"]:
            accuracy(Path(name), *counts or [200])
        else:
            speed(Path(name), counts or [200, 2000])
