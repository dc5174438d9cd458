"""A class behind one address logs in with passwords and opens its course, within 30 seconds, over HTTP."""

import argparse
import asyncio
import random
import re
from contextlib import closing, suppress

from benchmarks.load.browser import Browser, FailedRequestError, Timings
from benchmarks.load.campus import PASSWORD, campus


async def log_in(browser, person, delay):
    login = "/login?next=/courses/1/"
    await asyncio.sleep(delay)
    with suppress(FailedRequestError), closing(browser):
        page = await browser.get("login page", login)
        form = {"csrf_token": page.token, "login": person.login, "password": PASSWORD}
        page = await browser.follow("course page", await browser.post_form("log in", login, form))
        for path in re.findall(rb'preload"[^>]* href="([^"]+)"', page.body):
            await browser.get("static file", path.decode())


async def rush(port, timings, people, seconds):
    dice = random.Random(0)
    await asyncio.gather(*(log_in(Browser(port, timings), each, dice.uniform(0, seconds)) for each in people))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=1000)
    parser.add_argument("--seconds", type=int, default=30)
    options, timings = parser.parse_args(), Timings()
    with campus(options.students) as site, site.serving() as server:
        before = server.cpu_seconds()
        asyncio.run(rush(server.port, timings, site.students, options.seconds))
        timings.print()
        print(f"Server: {server.megabytes():.0f} MB, {server.cpu_seconds() - before:.0f} s of CPU.")
