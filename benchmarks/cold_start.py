"""An instructor presses Publish in the room, and a class that has nothing drawn or cached starts at once.

Whoever has a paper makes 20 saves, one every 5 seconds, and then asks the time as an open page does. The run
ends when the last has a paper. The targets: no failed request, a paper for all, and the saves' p95 under 1 s.
"""

import argparse
import asyncio
import itertools
import random
import statistics
import time
from contextlib import suppress

from benchmarks.load.browser import Browser, FailedRequestError, Timings, percentile
from benchmarks.load.campus import add_postgres_option, campus, stolen_seconds
from benchmarks.load.student import Student
from quizdsp.web.assets import attempt_files

SAVES, SAVE_EVERY, ASK_TIME_EVERY = 20, 5, 8


async def write(student):
    boxes = itertools.cycle(student.boxes)
    for count in itertools.count():
        await asyncio.sleep(SAVE_EVERY if count < SAVES else ASK_TIME_EVERY)
        with suppress(FailedRequestError):
            box = next(boxes)
            await (student.save(box, box.intended) if count < SAVES else student.ask_the_time())


async def rush(students, quiz, within, give_up):
    """The seconds that each who got a paper waited for it."""
    dice, waits, writers = random.Random(0), [], []

    async def arrive(student, delay):
        await asyncio.sleep(delay)
        with suppress(FailedRequestError):
            began = time.monotonic()
            await student.start(quiz, files=attempt_files())
            waits.append(time.monotonic() - began)
            writers.append(asyncio.create_task(write(student)))

    with suppress(TimeoutError):
        async with asyncio.timeout(give_up):
            await asyncio.gather(*(arrive(student, dice.uniform(0, within)) for student in students))
    for writer in writers:
        writer.cancel()
    for student in students:
        student.browser.close()
    return waits


def run(options):
    with campus(options.students, options.postgres) as site, site.serving() as server, site.keys() as keys:
        timings = Timings()
        students = [
            Student(Browser(server.port, timings, site.logged_in(each)), keys, random.Random(each.id))
            for each in site.students
        ]
        began, own, served = time.monotonic(), time.process_time(), server.cpu_seconds()
        stolen = stolen_seconds()
        waits = asyncio.run(rush(students, site.quiz(), options.within, options.give_up))
        seconds, own = time.monotonic() - began, time.process_time() - own
        timings.print()
        print(f"{len(waits)} of {len(students)} had a paper after {seconds:.0f} s.")
        middle, late = statistics.median(waits), percentile(waits, 95)
        print(
            f"They waited {middle:.0f} s at the median, {late:.0f} s at p95, and {max(waits):.0f} s at most."
        )
        print(f"Server: {server.megabytes():.0f} MB, {server.cpu_seconds() - served:.0f} s of CPU.")
        print(f"Load generator: {own:.0f} s of CPU. The host took {stolen_seconds() - stolen:.0f} s.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=1000)
    parser.add_argument("--within", type=int, default=10, help="seconds in which all press Start")
    parser.add_argument("--give-up", type=int, default=1800, help="seconds after which the run is stopped")
    add_postgres_option(parser)
    run(parser.parse_args())
