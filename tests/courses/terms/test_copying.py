"""Copying a course, and a quiz into another course."""

from dataclasses import replace
from datetime import date

import pytest
from sqlalchemy import func, select

from quizdsp.authoring import catalog
from quizdsp.authoring.catalog import Summary
from quizdsp.courses.banks import history, publishing
from quizdsp.courses.errors import NotFoundError, RefusedError
from quizdsp.courses.people import access, administration, membership
from quizdsp.courses.planning import categories, pictures, quizzes, templates
from quizdsp.courses.planning.categories import Category
from quizdsp.courses.terms import copying, retiring
from quizdsp.courses.timing import schedule
from quizdsp.store.models.courses import Course
from quizdsp.store.models.marking import Rubric
from tests.courses.classroom import DOUBLE, TWO_PARTS, WRONG_KEY
from tests.figures.uploads import picture_file

BUILT_IN = "z/partial-fractions"
WITH_PICTURE = DOUBLE.replace("Double $", "![A circuit](circuit.png) Double $")


def publish(room, course, name, source, written=False):
    tested = publishing.Tested(Summary(name, "Doubling", "z", ("z-1",), 2, written), source)
    publishing.store(room.session, room.instructor, course.id, tested)


def berlin(text):
    return schedule.parse_local(text, "Europe/Berlin")


def local_times(quiz):
    return [schedule.format_local(getattr(quiz, name), quiz.course.time_zone) for name in quizzes.TIMES]


def asked(room, quiz):
    return [
        templates.resolve(room.session, quiz.course_id, item.template_ids[0]).source for item in quiz.items
    ]


@pytest.fixture
def exam(room):
    pictures.add(room.session, room.course.id, "circuit.png", picture_file())
    publish(room, room.course, "own/double", WRONG_KEY)
    publish(room, room.course, "own/double", WITH_PICTURE, written=True)
    categories.save(room.session, room.course, [Category("Exams", 60, 1)])
    times = {"opens_at": berlin("2027-01-11 09:00"), "closes_at": berlin("2027-01-11 11:00")}
    unusual = {"secure": True, "allowed_networks": "192.0.2.0/24", "follow_through": "never", "rtol": 0.02}
    exam = room.quiz("exam", ["own/double", BUILT_IN], category="Exams", **times, **unusual)
    room.build.add(Rubric(quiz_id=exam.id, template_id="own/double", part="x", criteria=[{"name": "a"}]))
    return exam


def test_a_copy_has_all_but_the_people_and_outlives_its_source(room, exam):
    session = room.session
    room.quiz("homework", [BUILT_IN], closes_at=berlin("2027-04-01 23:59"))
    settings, sources = quizzes.settings_of(exam), asked(room, exam)
    copy = copying.copy_course(
        session, room.instructor, room.course, title="Next", first_day=date(2027, 9, 6)
    )
    for quiz in quizzes.of_course(session, room.course):
        quizzes.set_published(session, quiz, False)
    retiring.remove(session, room.course, room.course.title)
    retiring.erase_discarded(session)

    new_exam, homework = quizzes.of_course(session, copy)
    # Each has crossed a change of the clocks, in opposite directions.
    assert local_times(new_exam) == ["2027-09-06T09:00", "2027-09-06T11:00", ""]
    assert local_times(homework) == ["", "2027-11-25T23:59", ""]
    assert replace(settings, opens_at=new_exam.opens_at, closes_at=new_exam.closes_at) == quizzes.settings_of(
        new_exam
    )
    assert (new_exam.published, new_exam.points, asked(room, new_exam)) == (False, 2, sources)
    assert session.scalars(select(Rubric.quiz_id)).all() == [new_exam.id]
    assert templates.summary_of(history.find(session, copy.id, "own/double")) == Summary(
        "own/double", "Doubling", "z", ("z-1",), 2, True
    )
    assert history.source_of(session, copy.id, "own/double", 1) == WITH_PICTURE
    assert list(pictures.load(session, copy.id, ["circuit.png"])) == ["circuit.png"]
    assert categories.of_course(copy) == [Category("Exams", 60, 1)]
    assert [member.user for member in membership.members(session, copy)] == [room.instructor]
    assert copy.join_code


def test_a_time_that_the_clocks_skip_stays_in_order(room):
    room.quiz(templates=[BUILT_IN], opens_at=berlin("2027-01-10 02:30"), closes_at=berlin("2027-01-10 03:15"))
    copy = copying.copy_course(
        room.session, room.instructor, room.course, title="N", first_day=date(2027, 3, 28)
    )
    assert local_times(*quizzes.of_course(room.session, copy)) == ["2027-03-28T03:30", "2027-03-28T04:15", ""]


def test_a_copy_that_is_cut_short_is_never_seen_and_is_erased(room, exam, clock):
    session, admin = room.session, room.build.user("Admin", is_admin=True)
    with pytest.raises(ZeroDivisionError):
        copying.copy_course(session, room.instructor, room.course, title="Next", way_in=lambda *_: 1 / 0)
    assert membership.instructed_by(session, room.instructor) == [room.course]
    assert list(administration.all_courses(session).items) == [room.course]
    with pytest.raises(NotFoundError):
        access.course_for(session, admin, session.scalar(select(func.max(Course.id))))
    clock.advance(hours=2)
    retiring.erase_discarded(session)
    assert session.scalars(select(Course.id)).all() == [room.course.id]


def test_a_form_sent_twice_copies_once(room, exam):
    other = room.build.course()
    for copy, cause in [
        (
            lambda: copying.copy_course(room.session, room.instructor, room.course, title="Next"),
            "already have",
        ),
        (lambda: copying.copy_quiz(room.session, room.instructor, exam, other), "has a copy"),
    ]:
        copy()
        with pytest.raises(RefusedError, match=cause):
            copy()


def test_a_quiz_asks_the_same_in_a_course_whose_ids_mean_other_things(room, exam):
    session, other = room.session, room.build.course(time_zone="America/New_York")
    pictures.add(session, other.id, "circuit.png", picture_file("JPEG"))
    publish(room, other, "own/double", TWO_PARTS)
    publish(room, other, BUILT_IN, WRONG_KEY)
    theirs = room.build.quiz(other, ["own/double", BUILT_IN])

    copy = copying.copy_quiz(session, room.instructor, exam, other, first_day=date(2027, 7, 1))
    renamed = WITH_PICTURE.replace("circuit.png", "circuit-2.png")
    assert asked(room, copy) == [renamed, catalog.load_builtin(BUILT_IN).source]
    assert asked(room, theirs) == [TWO_PARTS, WRONG_KEY]
    assert session.scalar(select(Rubric.template_id).filter_by(quiz_id=copy.id)) == "own/double-2"
    assert (local_times(copy)[0], copy.category) == ("2027-07-01T09:00", "")


def test_a_quiz_that_cannot_be_copied_leaves_nothing_behind(room, exam, monkeypatch):
    other = room.build.course()
    monkeypatch.setattr(quizzes, "copy_to", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        copying.copy_quiz(room.session, room.instructor, exam, other)
    assert not pictures.of_course(room.session, other.id)
    assert history.find(room.session, other.id, "own/double") is None
