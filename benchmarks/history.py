"""Request times, exports and regrades with about a million stored answers, beside a tenth as many.

The larger class has ten times the students, and as many past exams. It needs about 2 GB of disk.
"""

import argparse
import asyncio
import multiprocessing
import random
import sqlite3
import statistics
import tracemalloc
from contextlib import closing
from time import perf_counter

from benchmarks.load.browser import Browser, Timings
from benchmarks.load.campus import campus
from benchmarks.load.past import add_past_exams
from benchmarks.load.student import Student
from quizdsp.courses.background import jobs
from quizdsp.courses.results import gradebook, regrading
from quizdsp.exchange.grades.layouts import LAYOUTS, columns_for
from quizdsp.exchange.grades.questions import question_rows
from quizdsp.exchange.tables.writing import stream_csv

SITTERS = 40


async def sit_one_by_one(site, server, keys):
    """Median milliseconds by kind of request."""
    timings, exam = Timings(), site.quiz()
    for person in site.students[:SITTERS]:
        student = Student(Browser(server.port, timings, site.logged_in(person)), keys, random.Random(0))
        await student.browser.get("course page", f"/courses/{site.course.id}/")
        await student.start(exam)
        for box in student.boxes:
            await student.save(box, box.intended)
        await student.hand_in()
        await student.browser.get("history page", "/practice/history")
        await asyncio.sleep(0.3)  # Quicker submissions would be left to the worker.
    return {label: statistics.median(times) for label, times in timings.times.items()}


def export_questions(site, exam):
    for _ in stream_csv(question_rows(gradebook.question_marks(site.session, exam))):
        pass


def export_gradebook(site, _):
    book = gradebook.table(site.session, site.course)
    for _ in stream_csv(LAYOUTS["canvas"].rows(columns_for(book.quizzes), book.rows)):
        pass


def regrade(site, exam):
    plan = regrading.Plan(rtol=random.uniform(0.01, 0.05))
    job = regrading.start(site.session, site.instructor, exam, plan, dry_run=False)
    jobs.run_pending(site.instance.database)
    site.session.refresh(job)
    assert job.status == "done", job.error


def cost_of(work, site, exam):
    """Milliseconds, and then in a second run the most kilobytes that Python held at once."""
    began = perf_counter()
    work(site, exam)
    taken = perf_counter() - began
    tracemalloc.start()
    work(site, exam)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return {f"{work.__name__}, ms": taken * 1000, f"{work.__name__}, kB": peak / 1000}


def measure(students, exams):
    with campus(students) as site, closing(sqlite3.connect(site.instance.database.url.database)) as keys:
        past = add_past_exams(site, exams)
        size = "SELECT page_count * page_size / 1e6 FROM pragma_page_count, pragma_page_size"
        figures = {
            "answers": keys.execute("SELECT count(*) FROM answers").fetchone()[0],
            "database, MB": keys.execute(size).fetchone()[0],
        }
        with site.serving() as server:
            times = asyncio.run(sit_one_by_one(site, server, keys))
        figures |= {f"{label}, ms": time for label, time in times.items()}
        for work in (export_questions, export_gradebook, regrade):
            figures |= cost_of(work, site, past[-1])
        return figures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=1000, help="in the larger class")
    parser.add_argument("--exams", type=int, default=45)
    options = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh:
        small, large = (fresh.apply(measure, (options.students // share, options.exams)) for share in (10, 1))
    print(f"{'':24}{'a tenth':>12}{'all':>12}{'ratio':>8}")
    for label, figure in small.items():
        print(f"{label:24}{figure:12,.1f}{large[label]:12,.1f}{large[label] / figure:8.2f}")
