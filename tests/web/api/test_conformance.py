"""schemathesis against the real server. QUIZDSP_TEST_API_SECONDS makes it a long run on a new seed."""

import os
import subprocess
import sys
from collections import Counter

import pytest
from flask import request

from quizdsp.courses.people import api_tokens, membership
from quizdsp.courses.planning import quizzes
from quizdsp.courses.sitting import attempts, submission
from quizdsp.web.api import OPERATIONS
from quizdsp.web.api.bank import SAMPLE_TEMPLATE
from tests.fixtures.web import make_app, serving

SECONDS = int(os.environ.get("QUIZDSP_TEST_API_SECONDS", 0))

# Real ids, and the student's token for a student's work, take requests past the access rules.
CONFIG = """
headers = {{ Authorization = "Bearer {instructor}" }}

[parameters]
"path.course_id" = {course}
"path.user_id" = {user}
"path.part" = "A"
{pinned}
"body.template" = {{ dictionary = "templates", probability = 0.8 }}
"body.templates[*]" = {{ dictionary = "templates", probability = 0.9 }}
"body.items[*].template" = {{ dictionary = "templates", probability = 0.8 }}
"body.reference" = {{ dictionary = "answers", probability = 0.8 }}
"body.answer" = {{ dictionary = "answers", probability = 0.5 }}
"body.items[*].reference" = {{ dictionary = "answers", probability = 0.8 }}

[dictionaries]
templates.values = ["{template}", "signals/convolution-dt"]
answers.values = ["2", "1/3", "1 + 2j", "45°", "[1, 2]", "{{1, -1}}", "z/(z - 0.5)", "|z| > 0.5", "a"]

# No schema can say that a reference is readable, or that a quiz closes after it opens. 400 stays a failure.
[checks.positive_data_acceptance]
expected-statuses = ["2xx", "403", "404", "409", "422", "429"]
"""
# Not for the stateful phase, which must follow the ids that replies give.
PINNED = """
"path.quiz_id" = {taken}
"path.attempt_id" = {attempt}
"path.question_id" = {graded}
"""
BY_OPERATION = """
[[operations]]
include-operation-id = ["list_quizzes", "start_attempt", "start_practice", "list_practice", "get_attempt",
    "submit_attempt", "request_review"]
headers = {{ Authorization = "Bearer {student}" }}

[[operations]]
include-operation-id = ["get_question", "save_answers", "check_question", "use_hint"]
headers = {{ Authorization = "Bearer {student}" }}
parameters = {{ "path.question_id" = {open} }}

[[operations]]
include-operation-id = "reveal_solution"
headers = {{ Authorization = "Bearer {student}" }}
parameters = {{ "path.question_id" = {given_up} }}

[[operations]]
include-operation-id = ["change_quiz", "release_quiz", "change_item"]
parameters = {{ "path.quiz_id" = {draft}, "path.item_id" = {kept_item} }}

[[operations]]
include-operation-id = ["add_item", "delete_item"]
parameters = {{ "path.quiz_id" = {growing}, "path.item_id" = {spare_item} }}

[[operations]]
include-operation-id = ["get_assistant_sections", "set_assistant_sections"]
parameters = {{ "path.user_id" = {assistant} }}

[[operations]]
include-operation-id = ["move_people", "invite_people"]
parameters = {{ "body.user_ids" = [{twin}] }}

[[operations]]
include-operation-id = "remove_people"
parameters = {{ "body.user_ids" = [{leaver}] }}

[[operations]]
include-operation-id = "merge_people"
parameters = {{ "body.keep" = {twin}, "body.duplicate" = {duplicate} }}

[[operations]]
include-operation-id = "get_entry_settings"
headers = {{ Authorization = "Bearer {admin}" }}

[[operations]]
include-operation-id = "tick_part"
parameters = {{ "path.part" = "x" }}

[[operations]]
include-operation-id = "delete_quiz"
parameters = {{ "path.quiz_id" = {spare} }}

[[operations]]
include-operation-id = "change_course"
parameters = {{ "path.course_id" = {changing} }}

[[operations]]
include-operation-id = "delete_course"
parameters = {{ "path.course_id" = {doomed}, "query.title" = "Doomed" }}
"""


def site_values(session, build):
    course = build.course()
    instructor, student = build.member(course, "instructor"), build.member(course)
    _next_term, changing, doomed = (
        membership.create_course(session, instructor, title=title, time_zone="UTC")
        for title in ("The one in the document's example", "Changing", "Doomed")
    )
    taken, draft, growing, spare = (build.quiz(course, [SAMPLE_TEMPLATE]) for _ in range(4))
    quizzes.set_published(session, draft, False)
    attempt = attempts.start_quiz(session, student, taken)
    submission.submit(session, attempt)
    practice = attempts.start_practice(session, student, [SAMPLE_TEMPLATE] * 2)
    rows = {
        **{"course": course, "user": student, "attempt": attempt, "graded": attempt.questions[0]},
        **{"changing": changing, "doomed": doomed},
        **{"taken": taken, "draft": draft, "growing": growing, "spare": spare},
        **{"assistant": build.member(course, "assistant")},
        **{name: build.member(course) for name in ("twin", "duplicate", "leaver")},
        **{"kept_item": draft.items[0], "spare_item": growing.items[0]},
        **{"open": practice.questions[0], "given_up": practice.questions[1]},
    }
    return {name: row.id for name, row in rows.items()} | {
        "instructor": api_tokens.issue(session, instructor, "Fuzzing", days=None),
        "student": api_tokens.issue(session, student, "Fuzzing", days=None),
        "admin": api_tokens.issue(session, build.user(is_admin=True), "Fuzzing", days=None),
        "template": SAMPLE_TEMPLATE,
    }


def fuzz(url, folder, config, *options):
    (folder / "schemathesis.toml").write_text(config, encoding="utf-8")
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{url}/api/v1/openapi.json", *options]
    command += ["--checks=all", "--suppress-health-check=all", "--request-timeout=120"]
    assert subprocess.run(command, cwd=folder, check=False).returncode == 0


@pytest.mark.usefixtures("instance" if SECONDS else "sqlite_only", "closed_mailroom")
def test_no_server_error_and_no_departure_from_the_document(instance, session, build, tmp_path):
    app, statuses = make_app(instance, RATE_LIMITS=False, PROPAGATE_EXCEPTIONS=False), Counter()

    @app.after_request
    def count(response):
        statuses[request.endpoint, response.status_code] += 1
        return response

    values = site_values(session, build)
    pinned = (CONFIG + BY_OPERATION).format(pinned=PINNED.format(**values), **values)
    with serving(app) as url:
        if SECONDS:
            half = f"--max-time={SECONDS // 2}"
            fuzz(url, tmp_path, pinned, "--phases=examples,coverage,fuzzing", half)
            fuzz(url, tmp_path, CONFIG.format(pinned="", **values), "--phases=stateful", half)
        else:
            fuzz(url, tmp_path, pinned, "--phases=examples,fuzzing", "--seed=1", "--max-examples=8")
    succeeded = {endpoint for endpoint, status in statuses if status < 300}
    assert {f"api.{operation.name}" for operation in OPERATIONS} - succeeded == set()
