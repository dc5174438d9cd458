from datetime import timedelta

import pytest

from quizdsp.courses.errors import RefusedError, WaitingError
from quizdsp.courses.marks import explanations
from quizdsp.courses.people import membership
from quizdsp.courses.planning import consequences, extra_time, own_dates, quizzes
from quizdsp.courses.results import overrides
from quizdsp.courses.sitting import overview, waiting
from quizdsp.courses.timing import release, secure_exams

HOUR, DAY = timedelta(hours=1), timedelta(days=1)


@pytest.fixture
def exam(room, clock):
    return room.quiz(opens_at=clock.now, closes_at=clock.now + 2 * HOUR)


def give(room, quiz, holder, opens_at=None, limit=None):
    times = own_dates.Times(opens_at, opens_at and opens_at + 2 * HOUR, limit)
    own_dates.give(room.session, room.instructor, quiz, getattr(holder, "id", holder), times)


def in_section(room, section):
    return membership.enrol(room.session, room.course, room.build.user(), section=section).user


def shown(attempt):
    rules = release.rules_of(attempt)
    return rules.marks_shown, rules.solutions_shown


def test_a_make_up_keeps_the_limit_and_hides_nothing_from_the_class(room, exam, session, build, clock):
    absent, sat = build.member(room.course), room.sit(exam, 2, 2)
    clock.advance(days=1)
    with consequences.watching(session, [exam]) as found:
        give(room, exam, absent, clock.now + 2 * DAY)
    assert (shown(sat), found) == ((True, True), [])
    with pytest.raises(RefusedError, match="opens on"):
        room.start(exam, absent)

    clock.advance(days=2)
    assert room.start(exam, absent).ends_at == clock.now + HOUR
    late = room.sit(exam, 2, 3, student=absent)
    quizzes.configure(session, room.instructor, exam, title="Renamed")
    assert (shown(sat), shown(late)) == ((True, True), (False, False))
    assert release.held_back(session, exam) == {absent.id}
    assert overview.standing(session, absent, exam).score is None
    clock.advance(hours=2, seconds=5)
    assert (shown(late), overview.standing(session, absent, exam).score) == ((True, True), 0.5)


def test_solutions_wait_for_a_section_that_was_planned_to_sit_later(room, exam, clock):
    in_section(room, "B")
    give(room, exam, "B", clock.now + DAY)
    sat = room.sit(exam, 2, 2)
    clock.advance(hours=3)
    assert shown(sat) == (True, False)
    clock.advance(days=1)
    assert shown(sat) == (True, True)


def test_a_section_that_sits_first_sees_nothing_until_the_class_has_sat(room, session, clock):
    exam, early = room.quiz(opens_at=clock.now + DAY, closes_at=clock.now + DAY + HOUR), in_section(room, "A")
    give(room, exam, "A", clock.now)
    sat = room.sit(exam, 2, 2, student=early)
    clock.advance(hours=5)
    assert shown(sat) == (False, False)


def test_a_mark_set_by_hand_is_held_back_from_someone_yet_to_sit(room, exam, session, clock):
    clock.advance(days=1)
    overrides.override_mark(session, room.instructor, exam, room.student.id, 0, "Absent.")
    with consequences.watching(session, [exam]) as found:
        give(room, exam, room.student, clock.now + DAY)
    assert [(each.key, each.names) for each in found] == [(f"hides-marks:{exam.id}", [room.student.name])]
    assert explanations.of_quiz(session, room.student.id, exam).by_hand is None


def test_a_make_up_that_waits_in_line_does_not_hide_the_marks(room, exam, session, build, clock):
    absent, sat = build.member(room.course), room.sit(exam, 2, 2)
    clock.advance(days=1)
    give(room, exam, absent, clock.now)
    with pytest.raises(WaitingError):
        waiting.require_turn(session, waiting.turn_of(session, exam.id, absent.id, queued_seconds=9))
    session.expire_all()
    assert shown(sat) == (True, True)


def test_a_student_s_times_come_before_the_latest_of_their_sections(room, exam, session, clock):
    both, lookalike = in_section(room, "A, B"), in_section(room, "b, AB")
    give(room, exam, "B", clock.now + 2 * DAY, limit=30)
    give(room, exam, "A", clock.now + DAY)
    give(room, exam, both, limit=40)
    extra_time.accommodate(session, None, membership.enrol(session, room.course, both), 50)
    extra_time.extend(session, None, exam, both.id, minutes=5)
    window = overview.standing(session, both, exam).window
    assert window.opens_at == clock.now + 2 * DAY
    assert window.time_limit == timedelta(minutes=40 + 20 + 5)
    assert window.closes_at == window.opens_at + timedelta(minutes=120 + 20 + 5)
    assert overview.standing(session, lookalike, exam).window.opens_at == clock.now


def test_an_open_attempt_follows_its_student_into_a_section_and_out(room, exam, session, clock):
    in_section(room, "B")
    give(room, exam, "B", limit=90)
    attempt = room.start(exam)
    membership.enrol(session, room.course, room.student, section="B")
    assert attempt.ends_at == clock.now + 1.5 * HOUR
    give(room, exam, "B")
    assert (attempt.ends_at, own_dates.of_quiz(session, exam)) == (clock.now + HOUR, [])


def test_a_later_date_lifts_a_late_penalty(room, clock):
    late = {"closes_at": clock.now + HOUR, "late_until": clock.now + DAY, "late_penalty_percent": 50}
    homework = room.quiz("homework", **late)
    clock.advance(hours=2)
    room.sit(homework, 2, 2)
    assert room.mark(homework) == 0.5
    give(room, homework, room.student, clock.now - HOUR)
    assert room.mark(homework) == 1


def test_a_secure_exam_is_open_during_each_sitting_and_not_between(room, session, clock):
    exam = room.quiz(opens_at=clock.now, closes_at=clock.now + HOUR, secure=True)
    give(room, exam, room.student, clock.now + DAY)
    for hours, is_open in ((0, True), (2, False), (23, True), (2, False)):
        clock.advance(hours=hours)
        assert bool(secure_exams.courses_sitting(session)) == is_open


def test_an_outage_in_a_make_up_moves_only_its_close(room, exam, session, clock):
    class_close = exam.closes_at
    clock.advance(days=1)
    give(room, exam, room.student, clock.now)
    extra_time.give_back(session, None, exam, 10)
    assert own_dates.times_of(session, exam, room.student.id).closes_at == clock.now + timedelta(minutes=130)
    assert exam.closes_at == class_close


def test_unsound_dates_are_refused(room, exam, session, clock):
    with pytest.raises(RefusedError, match="closing time after it opens"):
        own_dates.give(session, None, exam, room.student.id, own_dates.Times(clock.now + DAY))
    with pytest.raises(RefusedError, match="in a section “Z”"):
        give(room, exam, "Z", limit=5)


def test_someone_excused_or_still_to_sit_has_not_missed_it(room, exam, session, build, clock, api):
    excused, later = build.member(room.course), in_section(room, "B")
    give(room, exam, "B", clock.now + 2 * DAY)
    overrides.adjust_mark(session, room.instructor, exam, excused.id, excused=True, bonus=0, comment="Ill.")
    for missing in ([room.student], [room.student, later]):
        clock.advance(days=1, hours=2)
        found = api(room.instructor).get(f"/courses/{room.course.id}/grades?status=missed")["items"]
        assert {each["student"]["id"] for each in found} == {student.id for student in missing}
