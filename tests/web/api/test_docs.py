"""The examples in docs/api.md, in order, against the real server."""

import argparse
import json
import re
import shlex
from http.client import HTTPConnection
from pathlib import Path
from string import Template
from urllib.parse import urlsplit

from quizdsp.courses.people import api_tokens
from quizdsp.web.api.failures import STATUSES

GUIDE = (Path(__file__).parents[3] / "docs/api.md").read_text("utf-8")
EXAMPLES = re.findall(r"```sh\n(.*?)```\n```json\n(.*?)```", GUIDE, re.S)


def curl(command):
    """Does what curl does with these options, so that the tests need no curl."""
    parser = argparse.ArgumentParser()
    for name in ("url", "-X", "--json"):
        parser.add_argument(name)
    parser.add_argument("-H", action="append", default=[])
    options = parser.parse_args(shlex.split(command.replace("\\\n", ""))[1:])
    headers = dict(header.split(": ") for header in options.H)
    headers |= {"Content-Type": "application/json"} if options.json else {}
    host = urlsplit(options.url).netloc
    connection = HTTPConnection(host, timeout=60)
    method = options.X or ("POST" if options.json else "GET")
    connection.request(method, options.url.partition(host)[2], options.json, headers)
    reply = json.load(connection.getresponse())
    connection.close()
    return reply


def shortened(reply, like):
    if isinstance(like, dict):
        return {name: shortened(reply[name], inner) for name, inner in like.items()}
    return list(map(shortened, reply, like)) if isinstance(like, list) else reply


def test_the_examples_give_what_the_guide_shows(live_server, build, session, sqlite_only):
    course, variables = build.course(), {"API": f"{live_server}/api/v1"}
    for name, role in (("TOKEN", "instructor"), ("STUDENT", "student")):
        variables[name] = api_tokens.issue(session, build.member(course, role), "Guide", days=None)
    assert len(EXAMPLES) == GUIDE.count("```sh") > 0
    for command, shown in EXAMPLES:
        reply = curl(Template(command).substitute(variables))
        assert shortened(reply, json.loads(shown)) == json.loads(shown), command


def test_the_guide_names_every_status():
    assert all(f"| {status} | `{code}`" in GUIDE for status, (code, _) in STATUSES.items())
