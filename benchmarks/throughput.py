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
from contextlib import ExitStack, contextmanager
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


@contextmanager
def ceilings(seconds):
    """Gives a coroutine function that measures the ceiling now. A host's speed changes by the minute."""
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        servers = [
            stack.enter_context(serving(bare.__name__, f"{folder}/{workers}.sqlite3", str(workers)))
            for workers in {1, processes.default_count()}
        ]

        async def rate_at(server):
            browsers = [Browser(server.port, Timings()) for _ in range(CLIENTS)]
            await rate_of(map(bare_saves, browsers), 0.5)
            rate = await rate_of(map(bare_saves, browsers), seconds / 2)
            for browser in browsers:
                browser.close()
            return rate

        async def ceiling():
            return max([await rate_at(server) for server in servers])

        yield ceiling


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
    """For each kind of request, every round's rate, with the mean of the ceilings just before and after."""
    rates = defaultdict(list)
    with (
        campus(CLIENTS * STUDENTS_PER_CLIENT) as site,
        site.serving("--no-rate-limits") as server,
        site.keys() as keys,
        ceilings(seconds) as ceiling,
    ):

        async def checks(send, groups):
            before, began = stored_tries(keys), perf_counter()
            await rate_of([checking(send, group) for group in groups], seconds)
            return (stored_tries(keys) - before) / (perf_counter() - began)

        for _ in range(rounds):
            groups = await seated(site, site.quiz("homework"), server, keys)
            saved, unsaved = ([group[half::2] for group in groups] for half in (0, 1))
            before = await ceiling()
            rate = await rate_of(map(typing, groups), seconds)
            rates["autosave"].append((rate, (before + await ceiling()) / 2))
            for student in chain(*saved):
                await student.answer_all()
            before = await ceiling()
            for name, send, half in (
                ("check", Student.check, saved),
                ("save and check", Student.answer_and_check, unsaved),
            ):
                rate, after = await checks(send, half), await ceiling()
                rates[name].append((rate, (before + after) / 2))
                before = after
    return rates


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=3, help="of each measurement")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    for name, pairs in asyncio.run(measure(options.seconds, options.rounds)).items():
        rate, top = (statistics.median(each) for each in zip(*pairs, strict=True))
        shares = sorted(own / bare for own, bare in pairs)
        spread = f"({shares[0]:.0%} to {shares[-1]:.0%})"
        print(f"{name:16}{rate:6.0f} a second, beside {top:.0f}: {statistics.median(shares):.0%} {spread}")
