"""A class sits a ten-question exam on `quizdsp serve` with its default SQLite set-up, over HTTP on loopback.

All start within 30 seconds, save an answer every 5 seconds, and hand in during the last 30 seconds. Then
every stored answer is compared with what was acknowledged, and every mark with one worked out offline.
"""

import argparse
import asyncio
import itertools
import random
import time
from contextlib import closing, suppress

from sqlalchemy import select

import quizdsp
from benchmarks.load.browser import Browser, FailedRequestError, Timings, percentile
from benchmarks.load.campus import add_postgres_option, campus, stolen_seconds
from benchmarks.load.past import add_past_exams
from benchmarks.load.student import Student
from quizdsp.courses import stored_variants
from quizdsp.courses.results import regrading
from quizdsp.courses.sitting import preparation, submission
from quizdsp.exchange.jobs import request_paper
from quizdsp.exchange.paper.typesetting import PageSetup
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.marks import Mark
from quizdsp.web.assets import attempt_files

RUSH_SECONDS, SAVE_EVERY, SAVES_A_MINUTE = 30, 5, 12
MARKS_WAIT_SECONDS = 300
_UNGRADED = "SELECT count(*) FROM attempts WHERE submitted_at IS NOT NULL AND graded_at IS NULL"


async def sit(student, quiz, files, starts, ends):
    clock = asyncio.get_running_loop().time
    with suppress(FailedRequestError), closing(student.browser):
        await asyncio.sleep(starts - clock())
        await student.start(quiz, files=files)
        for count, box in enumerate(itertools.cycle(student.boxes), start=1):
            if (due := starts + count * SAVE_EVERY) >= ends:
                break
            await asyncio.sleep(due - clock())
            with suppress(FailedRequestError):
                await student.save(box, box.intended)
                if count % SAVES_A_MINUTE == 0:
                    await student.ask_the_time()
        await asyncio.sleep(ends - clock())
        await student.hand_in()


async def sit_together(students, quiz, files, seconds, server):
    """The server's peak memory."""
    dice, now = random.Random(0), asyncio.get_running_loop().time()
    times = [
        (now + dice.uniform(0, RUSH_SECONDS), now + seconds - dice.uniform(0, RUSH_SECONDS)) for _ in students
    ]
    everyone = asyncio.gather(
        *(sit(each, quiz, files, *its) for each, its in zip(students, times, strict=True))
    )
    peak = 0
    while not everyone.done():
        peak = max(peak, await asyncio.to_thread(server.megabytes))
        await asyncio.wait([everyone], timeout=2)
    await everyone
    return peak


def audit(site, quiz, students):
    """How many answers and marks differ from the acknowledged texts and their offline grades."""
    lost = mismarked = 0
    marks = dict(site.session.execute(select(Mark.user_id, Mark.score).filter_by(quiz_id=quiz.id)).all())
    for person, student in zip(site.students, students, strict=True):
        attempt = site.session.scalar(select(Attempt).filter_by(quiz_id=quiz.id, user_id=person.id))
        scores = []
        for question in submission.load_questions(site.session, attempt) if attempt else ():
            typed = {box.part: box.text for box in student.boxes if box.question == question.id and box.text}
            lost += sum(question.texts[part] != text for part, text in typed.items())
            shown = stored_variants.as_shown(question)
            scores.append(quizdsp.grade(quizdsp.generate(shown.template, shown.seed), typed).earned)
        mismarked += person.id not in marks or abs(marks[person.id] - sum(scores) / len(scores)) > 1e-8
    return lost, mismarked


def queue_job(site, kind, past_exam):
    if kind == "pdf":
        return request_paper(site.session, site.instructor, past_exam, 1000, PageSetup())
    return regrading.start(site.session, site.instructor, past_exam, regrading.Plan(rtol=0.02), dry_run=False)


def await_marks(keys):
    """The seconds until the worker has graded every attempt."""
    began = time.monotonic()
    while keys.execute(_UNGRADED).fetchone()[0]:
        if time.monotonic() - began > MARKS_WAIT_SECONDS:
            break
        time.sleep(0.5)
    return time.monotonic() - began


def run(options):
    with campus(options.students, options.postgres) as site:
        past = add_past_exams(site, 1) if options.beside else []
        quiz, timings = site.quiz(), Timings()
        if not options.unprepared:
            preparation.prepare(site.session, quiz)
        with site.serving() as server, site.keys() as keys:
            students = [
                Student(Browser(server.port, timings, site.logged_in(each)), keys, random.Random(each.id))
                for each in site.students
            ]
            jobs = [queue_job(site, options.beside, exam) for exam in past]
            own, served, stolen = time.process_time(), server.cpu_seconds(), stolen_seconds()
            files = attempt_files() if options.uncached else ()
            peak = asyncio.run(sit_together(students, quiz, files, options.seconds, server))
            own, served = time.process_time() - own, server.cpu_seconds() - served
            print(f"Other guests of this machine's host took {stolen_seconds() - stolen:.0f} s of CPU.")
            for job in jobs:
                site.session.refresh(job)
                print(f"{job.title}: {job.status}, {job.done} of {job.total}, when the exam ended.")
            print(f"Every mark was stored {await_marks(keys):.0f} s after the last submission.")
        timings.print()
        print(f"Server: {peak:.0f} MB at most, {served:.0f} s of CPU. Load generator: {own:.0f} s of CPU.")
        answered = sum(bool(box.text) for student in students for box in student.boxes)
        print(
            f"Worst p95 of any kind: {max(percentile(times, 95) for times in timings.times.values()):.0f} ms"
        )
        lost, mismarked = audit(site, quiz, students)
        print(
            f"Of {answered} answers, {lost} lost. Of {len(students)} marks, {mismarked} missing or different."
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=1000)
    parser.add_argument("--seconds", type=int, default=150, help="length of the whole exam")
    parser.add_argument("--unprepared", action="store_true", help="publish the exam only as it begins")
    parser.add_argument("--uncached", action="store_true", help="nobody has opened the course's page before")
    parser.add_argument("--beside", choices=["regrade", "pdf"], help="a long job to run meanwhile, on SQLite")
    add_postgres_option(parser)
    run(parser.parse_args())
