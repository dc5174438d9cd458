import io

import pytest

from quizdsp.courses.people import membership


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
