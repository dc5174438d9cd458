"""Enrolling many people at once."""

import pytest
from sqlalchemy import func, select

from quizdsp.courses.people import accounts, bulk_enrolment, membership
from quizdsp.courses.people.bulk_enrolment import Details
from quizdsp.store.models.accounts import User


def newcomer(login, number=None):
    return accounts.Identity.checked(login, "Listed Name", None), Details(number, None, {"canvas_id": "7"})


def test_only_accounts_made_here_are_confirmed_and_members_keep_what_is_not_given(session, build):
    course, stranger = build.course(), build.user("Stranger")
    assistant = build.member(course, "assistant")
    membership.enrol(session, course, assistant, student_number="0042")
    newcomers = [newcomer("new@example.org", "007"), newcomer(stranger.login)]
    bulk_enrolment.enrol_all(session, course, newcomers, {assistant.id: Details(None, "B", {})})

    members = {member.user.login: member for member in membership.members(session, course)}
    made, found, kept = (members[login] for login in ("new@example.org", stranger.login, assistant.login))
    assert (made.confirmed, made.student_number, made.lms_ids) == (True, "007", {"canvas_id": "7"})
    assert (made.user.email, made.user.is_admin, made.user.password_hash) == ("new@example.org", False, None)
    assert (found.confirmed, found.user.name) == (False, stranger.name)
    assert (kept.role, kept.student_number, kept.section) == ("assistant", "0042", "B")


def test_the_statements_do_not_grow_with_the_roster(session, build, count_queries):
    course, counts = build.course(), []
    for size in (2, 200):
        with count_queries() as queries:
            bulk_enrolment.enrol_all(session, course, [newcomer(f"s{size}-{n}") for n in range(size)], {})
        counts.append(len(queries))
    assert counts[1] <= counts[0] + 1  # The course is read again.
    assert (
        session.scalar(select(func.count(User.session_key.distinct())).filter_by(name="Listed Name")) == 202
    )


def test_a_failure_leaves_no_account(session, build, monkeypatch):
    course = build.course()
    monkeypatch.setattr(bulk_enrolment, "_enrol", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        bulk_enrolment.enrol_all(session, course, [newcomer("new")], {})
    assert accounts.find(session, "new") is None
