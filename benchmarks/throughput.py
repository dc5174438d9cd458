"""Autosaves and graded answers a second, as a share of what a bare route manages in the same run.

Clients ask again as soon as they are answered, over HTTP on loopback. The ceiling is the better of one
process and as many as `quizdsp serve` uses. Every text saved or graded is one that its box has not held.
"""

import argparse
import asyncio
import json
import random
import statistics
import tempfile
from collections import defaultdict
from functools import partial
from itertools import chain, count
from time import perf_counter

from benchmarks.load import bare
from benchmarks.load.browser import Browser, Timings
from benchmarks.load.campus import campus, serving
from benchmarks.load.student import Student
from quizdsp.cli import processes

CLIENTS, STUDENTS_PER_CLIENT = 32, 12


async def rate_of(workloads, seconds):
    """Each workload yields one client's requests. All stop when the time is up, or when one has no more."""
    began, done, over = perf_counter(), 0, False

    async def client(requests):
        nonlocal done, over
        for send in requests:
            await send()
            done += 1
            if over or perf_counter() - began > seconds:
                break
        over = True

    await asyncio.gather(*map(client, workloads))
    return done / (perf_counter() - began)


def bare_saves(browser):
    for number in count():
        body = json.dumps({"text": f"{random.random():.4f}"})
        yield partial(browser.post_json, "bare", f"/answers/{number % bare.ROWS}", body, "")


def typing(students):
    for student in students:
        for box in student.boxes:
            for length in range(1, len(box.intended), 3):
                yield partial(student.save, box, box.intended[:length])


def checking(send, students):
    """Each request grades all of a question's answers, and stores the try."""
    for student in students:
        for question in dict.fromkeys(box.question for box in student.boxes):
            yield partial(send, student, question)


async def ceiling(workers, seconds):
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(bare.__name__, f"{folder}/bare.sqlite3", str(workers)) as server,
    ):
        browsers = [Browser(server.port, Timings()) for _ in range(CLIENTS)]
        await rate_of(map(bare_saves, browsers), 1)
        return await rate_of(map(bare_saves, browsers), seconds)


async def seated(site, quiz, server, keys):
    """For each client, the students whose requests it makes."""
    students = [
        Student(Browser(server.port, Timings(), site.logged_in(each)), keys, random.Random(each.id))
        for each in site.students
    ]

    async def start(group):
        for student in group:
            await student.start(quiz)
        return group

    return await asyncio.gather(*(start(students[place::CLIENTS]) for place in range(CLIENTS)))


def stored_tries(keys):
    return keys.execute("SELECT count(*) FROM tries").fetchone()[0]


async def measure(seconds, rounds):
    rates = defaultdict(list)
    with (
        campus(CLIENTS * STUDENTS_PER_CLIENT) as site,
        site.serving("--no-rate-limits") as server,
        site.keys() as keys,
    ):
        for _ in range(rounds):
            bare_rates = [await ceiling(workers, seconds) for workers in {1, processes.default_count()}]
            rates["bare route"].append(max(bare_rates))
            groups = await seated(site, site.quiz("homework"), server, keys)
            rates["autosave"].append(await rate_of(map(typing, groups), seconds))
            saved, unsaved = ([group[half::2] for group in groups] for half in (0, 1))
            for student in chain(*saved):
                await student.answer_all()
            for name, send, half in (
                ("check", Student.check, saved),
                ("save and check", Student.answer_and_check, unsaved),
            ):
                before, began = stored_tries(keys), perf_counter()
                await rate_of([checking(send, group) for group in half], seconds)
                rates[name].append((stored_tries(keys) - before) / (perf_counter() - began))
    return rates


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=5, help="of each measurement")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    rates = asyncio.run(measure(options.seconds, options.rounds))
    top = statistics.median(rates["bare route"])
    for name, each in rates.items():
        middle = statistics.median(each)
        print(f"{name:16}{middle:7.0f} a second ({min(each):.0f} to {max(each):.0f}){middle / top:6.0%}")
