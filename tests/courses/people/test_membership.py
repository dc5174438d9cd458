import pytest

from quizdsp.courses.errors import ForbiddenError, RefusedError
from quizdsp.courses.people import access, join_codes, membership


def test_only_a_teacher_creates_a_course_and_only_in_a_real_zone(session, build):
    teacher = build.user(can_teach=True)
    with pytest.raises(ForbiddenError):
        membership.create_course(session, build.user(), title="DSP", time_zone="UTC")
    with pytest.raises(RefusedError, match="time zone"):
        membership.create_course(session, teacher, title="DSP", time_zone="../etc/passwd")
    course = membership.create_course(session, teacher, title="DSP", time_zone="Asia/Kolkata")
    assert access.role_in(session, teacher, course.id) == "instructor"


def test_joining_never_changes_a_role_and_a_withdrawn_code_stops_working(room, session, build):
    code = room.course.join_code
    membership.join(session, room.instructor, code)
    assert access.role_in(session, room.instructor, room.course.id) == "instructor"
    join_codes.withdraw(session, room.course)
    for typed in (code, ""):
        with pytest.raises(RefusedError):
            membership.join(session, build.user(), typed)


def test_inviting_again_only_fills_in_details(room, session):
    membership.invite(session, room.course, login="s1", name="A", student_number="007", lms_ids={"id": "1"})
    member = membership.invite(
        session, room.course, login="S1", name="B", role="assistant", lms_ids={"sis": "2"}
    )
    assert (member.user.name, member.role, member.student_number) == ("A", "student", "007")
    assert member.lms_ids == {"id": "1", "sis": "2"}
    assert len(membership.members(session, room.course, "student")) == 2


def test_a_course_keeps_an_instructor(room, session):
    only = access.member_of(session, room.course.id, room.instructor.id)
    with pytest.raises(RefusedError, match="needs an instructor"):
        membership.remove(session, only)
    with pytest.raises(RefusedError, match="needs an instructor"):
        membership.set_role(session, only, "assistant")
    membership.set_role(session, access.member_of(session, room.course.id, room.student.id), "instructor")
    membership.remove(session, only)
    assert access.role_in(session, room.instructor, room.course.id) is None


def test_a_search_is_for_the_text_itself(room, session, build):
    wanted = build.member(room.course, name="100% Student")
    page = membership.members_page(session, room.course, search="% stu", page=99)
    assert ([member.user for member in page.items], page.number, page.last) == ([wanted], 1, 1)
