import io
import re
from datetime import timedelta

import pytest

from quizdsp.courses.people import membership
from quizdsp.courses.planning import own_dates
from quizdsp.courses.sitting import attempts


@pytest.fixture
def course(build):
    return build.course()


@pytest.fixture
def preview(build, client_for, course):
    client = client_for(build.member(course, "instructor"))

    def preview(text, **fields):
        upload = {"file": (io.BytesIO(text.encode()), "class.csv")}
        url = client.post(f"/courses/{course.id}/people/roster/", data=upload).location
        return client.post(url, data=fields).text

    return preview


def test_unused_columns_and_overwritten_values_are_named(preview):
    preview("Email,Student number,Section\nann@example.org,00123,A", action="import")
    page = preview("Email,Student number,Section,Major,Empty\nann@example.org,00999,A,<EE>,")
    assert "Columns that are not used: Major." in page
    assert "Student number: “00123” becomes “00999”." in page
    assert "Section: “" not in page


@pytest.mark.parametrize(("header_row", "logins"), [("", {"aberg", "cdunn"}), ("1", {"cdunn"})])
def test_mapping_a_file_with_no_header_keeps_its_first_student(preview, session, course, header_row, logins):
    preview(
        "aberg\tAnn\ncdunn\tCarl", action="import", mapped="yes", username=0, name=1, header_row=header_row
    )
    assert {member.user.login for member in membership.members(session, course, "student")} == logins


def test_the_preview_shows_the_number_that_will_be_kept(preview):
    preview("Email,Student number\nann@example.org,00123", action="import")
    page = preview("Email,Student number\nann@example.org,123\nbo@example.org,456")
    assert "<td>00123</td>" in page and "<td>456</td>" in page


def test_an_import_that_would_end_an_attempt_says_whose_and_asks(preview, build, session, course, clock):
    preview("Email,Name,Section\nann@example.org,Ann Aberg,Late", action="import")
    (member,) = membership.members(session, course, "student")
    quiz = build.quiz(course, kind="exam", closes_at=clock.now + timedelta(minutes=10))
    own_dates.give(session, None, quiz, "Late", own_dates.Times(None, clock.now + timedelta(hours=1), None))
    attempt = attempts.start_quiz(session, member.user, quiz)
    clock.advance(minutes=20)

    moved = "Email,Name,Section\nann@example.org,Ann Aberg,Early"
    page = preview(moved, action="import")
    assert "This ends the attempts under way" in page and "It touches 1 student: Ann Aberg" in page
    session.expire_all()
    assert (member.section, attempt.ends_at > clock.now) == ("Late", True)
    preview(moved, **fields_in(page))
    session.expire_all()
    assert (member.section, attempt.ends_at) == ("Early", clock.now)


def fields_in(page):
    asked = page.partition("Nothing is changed yet")[2].partition("</form>")[0]
    return dict(re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', asked))
