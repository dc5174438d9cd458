from pathlib import Path

import pytest

from quizdsp.courses.people import membership
from quizdsp.exchange.errors import RowsError
from quizdsp.exchange.rosters import importing
from quizdsp.exchange.rosters.reading import read_roster, read_roster_table

SAMPLES = Path(__file__).parent / "samples"


def roster(text):
    return read_roster(read_roster_table(text.encode()))


def sample(name):
    return roster((SAMPLES / f"{name}.csv").read_text(encoding="utf-8"))


def actions(plan):
    return [change.action for change in plan.changes]


@pytest.fixture
def course(build):
    return build.course()


def test_a_preview_changes_nothing(session, course):
    assert actions(importing.plan(session, course, sample("canvas"))) == ["new account"] * 2
    assert membership.members(session, course) == []


def test_importing_twice_is_importing_once(session, course):
    importing.apply(session, course, sample("canvas"))
    assert actions(importing.apply(session, course, sample("canvas"))) == ["no change"] * 2
    found = {
        (m.user.login, m.student_number, m.lms_ids["canvas_id"]) for m in membership.members(session, course)
    }
    assert found == {("s01", "00123", "101"), ("s02", "00456", "102")}


def test_exports_of_different_platforms_meet_in_the_same_students(session, course):
    for name in ("canvas", "moodle", "blackboard", "brightspace", "plain"):
        importing.apply(session, course, sample(name))
    members = membership.members(session, course)
    assert sorted((m.user.login, m.lms_ids["email"]) for m in members) == [
        ("s01", "s01@example.org"),
        ("s02", "s02@example.org"),
    ]


def test_existing_people_are_found_and_nobody_is_removed(session, build, course):
    outsider, staff, unlisted = build.user(), build.member(course, "assistant"), build.member(course)
    plan = importing.apply(
        session, course, roster(f"Email,Section\n{outsider.login.upper()},A\n{staff.login},B")
    )
    assert (actions(plan), [member.user for member in plan.unlisted]) == (["enrol", "update"], [unlisted])
    roles = {member.user: member.role for member in membership.members(session, course)}
    assert roles == {outsider: "student", staff: "assistant", unlisted: "student"}


def test_a_number_that_lost_its_zeros_does_not_replace_the_whole_one(session, course):
    importing.apply(session, course, roster("Email,ID\ns01@example.org,00123"))
    assert actions(importing.apply(session, course, roster("Email,ID\ns01@example.org,123"))) == ["no change"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("s01@example.org,00456,", "Row 3: its details belong to different members"),
        ("other@example.org,00123,", "Row 3: its number is that of Zoë Étudiant"),
        (",,has space", "Row 3: “has space” cannot be a login"),
        (",,bell\a", "Row 3: "),
    ],
)
def test_one_bad_row_stops_them_all(session, course, row, message):
    importing.apply(session, course, sample("plain"))
    with pytest.raises(RowsError, match=message):
        importing.apply(session, course, roster(f"Email,ID,Username\nnew@example.org,9,\n{row}"))
    assert len(membership.members(session, course)) == 2


def test_proper_names_replace_addresses_but_no_other_name(session, build, course):
    importing.apply(session, build.course(), roster("s02@example.org"))
    importing.apply(session, course, roster("Name,Email\n,s01@example.org\nOwn Choice,s03@example.org"))
    named = roster("Name,Email\nAnn,s01@example.org\nBea,s02@example.org\nCy,s03@example.org")
    assert actions(importing.apply(session, course, named)) == ["update", "enrol", "no change"]
    importing.apply(session, course, roster("s01@example.org\ns02@example.org"))
    assert sorted(m.user.name for m in membership.members(session, course)) == ["Ann", "Bea", "Own Choice"]


def test_a_participant_code_leaves_the_number_alone(session, course):
    importing.apply(session, course, roster("Email,ID\nann@example.org,00123"))
    importing.apply(session, course, sample("moodle-de-worksheet"))
    assert {m.student_number for m in membership.members(session, course)} == {"00123", None}
