"""The bank, and generating, grading and checking without an attempt."""

import json
from contextlib import ExitStack
from fractions import Fraction

import pytest
from click.testing import CliRunner

from quizdsp.authoring import catalog
from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.isolation import trials
from quizdsp.cli import main
from quizdsp.courses.banks import publishing
from quizdsp.courses.people import membership, site
from quizdsp.courses.people.throttle import Limit
from quizdsp.courses.sitting import api_allowance, submission
from quizdsp.web.api import batches, grading
from tests.courses.classroom import DOUBLE

CHECK = {"kind": "number", "reference": "1/3", "answer": "0.333"}
DRAW = {"template": "z/partial-fractions", "seed": 7}
SCRIPT = DRAW | {"answers": {}}
ORACLES = {"/check": CHECK, "/generate": DRAW, "/grade": SCRIPT}
ORACLES |= {f"{path}/batch": {"items": [body]} for path, body in ORACLES.items()}


def test_pages_cover_the_bank_once_and_then_end(api, sqlite_only):
    caller, ids, number = api(), [], 1
    while number:
        page = caller.get(f"/bank?per_page=70&page={number}")
        ids, number = ids + [item["id"] for item in page["items"]], page["next_page"]
    assert ids == list(catalog.builtin_ids())
    beyond = caller.get(f"/bank?per_page=70&page={page['page'] + 1}")
    assert (beyond["items"], beyond["total"], beyond["next_page"]) == ([], len(ids), None)
    found = caller.get("/bank?topic=z&difficulty=2&search=PARTIAL+inverse")["items"]
    assert DRAW["template"] in [item["id"] for item in found]
    assert {(item["topic"], item["difficulty"]) for item in found} == {("z", 2)}


def test_a_question_is_the_command_line_s(api, sqlite_only):
    printed = json.loads(
        CliRunner().invoke(main, ["generate", DRAW["template"], "--seed=7", "--json"]).stdout
    )
    for part in printed["parts"]:
        del part["option_names"]
    assert api().post("/generate", DRAW) == printed
    unseeded = api().post("/generate", {"template": DRAW["template"]})
    assert api().post("/generate", DRAW | {"seed": unseeded["seed"]}) == unseeded


def test_grading_follows_the_residue_worked_out_here(api, sqlite_only):
    caller = api()
    p, q = (Fraction(str(caller.post("/generate", DRAW)["values"][name])) for name in "pq")
    typed = [str(p / (p - q)), str(1 + p / (p - q)), "1/(", None, "9" * 3000]
    items = [DRAW | {"answers": {"A": text}} for text in typed]
    items += [DRAW | {"answers": {"Z": "1"}}, SCRIPT | {"template": "z/partial-fraction"}]
    *graded, no_part, no_template = caller.post("/grade/batch", {"items": items})["items"]
    verdicts = [outcome["result"]["parts"]["A"]["verdict"] for outcome in graded]
    assert verdicts == ["correct", "incorrect", "invalid", "invalid", "invalid"]
    assert caller.post("/grade", items[0]) == graded[0]["result"]
    assert no_part == {"result": None, "failure": caller.post("/grade", items[-2], 422)}
    assert "Did you mean 'z/partial-fractions'" in no_template["failure"]["error"]


def test_checking_takes_every_setting(api, sqlite_only):
    cases = [
        ({}, "correct"),
        ({"rtol": 1e-6, "atol": 0}, "incorrect"),
        ({"answer": "1/3", "form": "decimal"}, "invalid"),
        ({"reference": "2000", "unit": "Hz", "answer": "2 kHz"}, "correct"),
        ({"kind": "expression", "reference": "2k", "answer": "k + k", "variables": ["k"]}, "correct"),
        ({"kind": "choice", "reference": "a", "answer": "c", "options": ["a", "b"]}, "invalid"),
        ({"kind": "sequence", "reference": "[1, 2]", "answer": "{1, ^2}", "start": -1}, "correct"),
        ({"answer": "\x00\ud800"}, "invalid"),
    ]
    items = [CHECK | change for change, _ in cases] + [CHECK | {"reference": "1/"}]
    *checked, unreadable = api().post("/check/batch", {"items": items})["items"]
    assert [outcome["result"]["verdict"] for outcome in checked] == [verdict for _, verdict in cases]
    assert (unreadable["result"], unreadable["failure"]["code"]) == (None, "invalid")


def test_a_batch_is_bounded_in_size_time_and_company(api, monkeypatch, sqlite_only):
    caller = api()
    assert len(caller.post("/check/batch", {"items": [CHECK] * grading.MAX_CHECKS})["items"]) == 500
    assert "500" in caller.post("/check/batch", {"items": [CHECK] * 501}, 400)["error"]
    assert "100" in caller.post("/grade/batch", {"items": [SCRIPT] * 101}, 400)["error"]
    with ExitStack() as others:
        for _ in range(batches.MAX_AT_ONCE):
            others.enter_context(batches.turn())
        for path, body in ORACLES.items():
            caller.post(path, body, 429)
    monkeypatch.setattr(batches, "monotonic", iter([0, 1, 11]).__next__)
    done, late = caller.post("/check/batch", {"items": [CHECK] * 2})["items"]
    assert (done["result"]["verdict"], late["failure"]["code"]) == ("correct", "not_reached")


def test_a_student_draws_no_more_keys_than_practice_gives(api, room, clock, monkeypatch):
    monkeypatch.setattr(api_allowance, "PRACTICE_QUESTIONS", Limit(3, 3600))
    for caller in (api(room.student), api()):
        caller.post("/generate/batch", {"items": [DRAW] * 2})
        caller.post("/grade/batch", {"items": [SCRIPT] * 2}, 429)
        caller.post("/grade", SCRIPT)
        caller.post("/generate", DRAW, 429)
    api(room.instructor).post("/generate/batch", {"items": [DRAW] * 4})
    clock.advance(hours=1)
    caller.post("/generate", DRAW)


@pytest.mark.parametrize("closed_by", ["an exam", "the site"])
def test_it_is_all_closed_whenever_practice_is(api, room, session, closed_by, sqlite_only):
    student, stranger = api(room.student), api()
    if closed_by == "an exam":
        room.start(room.quiz())
        refused, status, admitted = student, 403, stranger
    else:
        site.save(session, site.SiteSettings(guest_practice=False))
        refused, status, admitted = stranger, 401, student
    for path, body in ORACLES.items():
        refused.post(path, body, status)
        admitted.post(path, body)
    refused.post("/practice", {"templates": ["t/a"]}, status)
    for path in ("/bank", "/topics", "/practice"):
        refused.get(path, status)


def test_an_assistant_sitting_an_exam_cannot_draw_through_their_own_course(
    api, room, build, session, sqlite_only
):
    other = build.course()
    membership.enrol(session, other, room.student, "assistant")
    caller, attempt = api(room.student), room.start(room.quiz())
    paths = {f"/courses/{other.id}{path}": body for path, body in ORACLES.items() if "check" not in path}
    for path, body in paths.items():
        assert "handed in your exam" in caller.post(path, body, 403)["error"]
    submission.submit(session, attempt)
    for path, body in paths.items():
        caller.post(path, body)


def test_a_course_s_own_templates_are_for_its_staff_alone(api, room, session, sqlite_only):
    name, course = "own/doubling", f"/courses/{room.course.id}"
    tested = publishing.Tested(trials.summary_of(parse_template(name, DOUBLE)), DOUBLE, ())
    publishing.store(session, room.instructor, room.course.id, tested, "")
    staff, student, draw = api(room.instructor), api(room.student), {"template": name, "seed": 1}
    assert [item["id"] for item in staff.get(f"{course}/bank?search=own/")["items"]] == [name]
    twice = str(2 * staff.post(f"{course}/generate", draw)["values"]["a"])
    assert staff.post(f"{course}/grade", draw | {"answers": {"x": twice}})["score"] == 1
    assert student.get("/bank?search=own/")["total"] == 0
    student.post("/generate", draw, 422)
    student.post("/practice", {"templates": [name]}, 422)
    student.post(f"{course}/generate", draw, 403)
