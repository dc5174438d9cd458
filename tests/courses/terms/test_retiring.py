"""Archiving, exporting and deleting a course."""

import io
import zipfile
from datetime import timedelta

import pytest
from sqlalchemy import func, select

from quizdsp.authoring import catalog
from quizdsp.courses.banks import publishing
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.people import membership
from quizdsp.courses.planning import own_dates
from quizdsp.courses.terms import copying, retiring
from quizdsp.store.models.attempts import Attempt, TemplateVersion
from quizdsp.store.models.base import Base
from tests.courses.classroom import DOUBLE, TWO_PARTS, WRONG_KEY
from tests.courses.writing import as_tested
from tests.releases.populating import Populated


def test_an_archived_course_is_read_but_not_changed(room, client_for):
    quiz, base = room.quiz("practice"), f"/courses/{room.course.id}"
    room.sit(quiz, 2, 2)
    staff, student = client_for(room.instructor), client_for(room.student)
    override = f"{base}/gradebook/quizzes/{quiz.id}/students/{room.student.id}/override"
    staff.post(f"{base}/settings/archive", data={"archived": "yes"})
    room.session.expire_all()

    assert "is archived" in staff.post(override, data={"points": 0, "comment": "No"}).text
    assert room.mark(quiz) == 1
    assert "2 of 2 points" in student.get(f"{base}/").text
    assert "<h2>Archived</h2>" in student.get("/courses/").text
    assert (
        staff.post(f"{base}/gradebook/export", data={"layout": "plain", "quiz": quiz.id}).text.count("\n")
        == 2
    )
    with pytest.raises(RefusedError, match="has ended"):
        room.start(quiz)
    with pytest.raises(RefusedError, match="has ended"):
        membership.join(room.session, room.build.user(), room.course.join_code)
    staff.post(f"{base}/settings/archive", data={"archived": "no"})
    staff.post(override, data={"points": 0, "comment": "No"})
    assert room.mark(quiz) == 0


def test_a_course_does_not_end_under_a_running_quiz(room, clock):
    room.quiz("homework", closes_at=clock.now + timedelta(hours=1))
    with pytest.raises(RefusedError, match="still open"):
        retiring.set_archived(room.session, room.course, True)
    clock.advance(hours=2)
    room.start(room.quiz("exam"))
    with pytest.raises(RefusedError, match="still open"):
        retiring.remove(room.session, room.course, room.course.title)


def test_a_course_does_not_end_before_a_make_up(room, clock, client_for):
    hour, base = timedelta(hours=1), f"/courses/{room.course.id}"
    exam = room.quiz("exam", opens_at=clock.now + hour, closes_at=clock.now + 2 * hour)
    make_up = own_dates.Times(clock.now + 72 * hour, clock.now + 73 * hour)
    with pytest.raises(RefusedError, match="still to come"):
        retiring.remove(room.session, room.course, room.course.title)
    own_dates.give(room.session, room.instructor, exam, room.student.id, make_up)
    clock.advance(hours=3)
    staff = client_for(room.instructor)
    page = staff.post(f"{base}/settings/archive", data={"archived": "yes"}, follow_redirects=True)
    assert (page.request.path, "still to come" in page.text) == (f"{base}/settings", True)
    clock.advance(hours=71)
    retiring.set_archived(room.session, room.course, True)
    assert room.course.archived_at


def test_a_full_course_is_exported_and_then_erased_with_nothing_else(build, clock, client_for):
    site, session = Populated(build), build.session
    staff, base, course_id = client_for(site.instructor), f"/courses/{site.course.id}", site.course.id
    practised = session.scalars(select(Attempt.id).filter_by(quiz_id=None)).all()
    clock.advance(hours=2)
    archive = zipfile.ZipFile(io.BytesIO(staff.get(f"{base}/settings/export").data))
    assert archive.testzip() is None
    assert "(2π·" in archive.read("01-midterm/answers.csv").decode()
    assert "Half for the method." in archive.read("01-midterm/mark-changes.csv").decode()
    assert "own/double.toml" in zipfile.ZipFile(archive.open("bank.zip")).namelist()
    assert any("/photos/" in name for name in archive.namelist())
    assert any(f"/scans/account-{site.student.id}-page-" in name for name in archive.namelist())

    assert "type its title" in staff.post(f"{base}/settings/delete", data={"title": "Another"}).text
    assert staff.post(f"{base}/settings/delete", data={"title": site.course.title}).status_code == 302
    assert {client_for(who).get(f"{base}/").status_code for who in (site.student, site.admin)} == {404}
    retiring.erase_discarded(session)
    for table in Base.metadata.sorted_tables:
        if "course_id" in table.c:
            assert not session.scalar(select(func.count()).where(table.c.course_id == course_id)), table.name
    assert session.scalars(select(Attempt.id).order_by(Attempt.id)).all() == sorted(practised)


def test_a_deleted_course_takes_the_template_texts_that_only_it_had(room):
    session, built_in = room.session, catalog.builtin_source("z/partial-fractions")
    for source in (built_in, WRONG_KEY, DOUBLE):
        publishing.store(session, room.instructor, room.course.id, as_tested("own/double", source))
    copy = copying.copy_course(session, room.instructor, room.course, title="Next")
    publishing.store(session, room.instructor, room.course.id, as_tested("own/two", TWO_PARTS))
    room.sources["own/two"] = TWO_PARTS
    room.start(room.quiz("practice", ["own/two"]))

    for course, left in ((room.course, {built_in, DOUBLE}), (copy, {built_in})):
        retiring.remove(session, course, course.title)
        retiring.erase_discarded(session)
        assert set(session.scalars(select(TemplateVersion.source))) == left
