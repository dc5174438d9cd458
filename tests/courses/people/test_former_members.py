from datetime import timedelta

import pytest

from quizdsp.courses.people import access, accounts, bulk_enrolment, membership


@pytest.mark.parametrize("way", ["added", "join code", "roster"])
def test_a_student_who_comes_back_has_their_details_and_extra_time(room, session, clock, way):
    course, student = room.course, room.student
    member = membership.enrol(session, course, student, lms_ids={"canvas_id": "7"})
    details = {"student_number": "0042", "section": "B", "extra_time_percent": 50}
    membership.update_member(session, room.instructor, member, role="assistant", **details)
    membership.remove(session, member)
    quiz = room.quiz(closes_at=clock.now + timedelta(hours=1))
    if way == "roster":
        person = accounts.Identity.checked(student.login, "Any", None)
        bulk_enrolment.enrol_all(session, course, [(person, bulk_enrolment.Details(None, "C", {}))], {})
    elif way == "join code":
        membership.join(session, student, course.join_code)
    else:
        membership.invite(session, course, login=student.login, name="Any", section="C")
    back = access.member_of(session, course.id, student.id)
    assert (back.role, back.student_number, back.lms_ids) == ("student", "0042", {"canvas_id": "7"})
    assert (back.section, back.extra_time_percent) == ("B" if way == "join code" else "C", 50)
    assert quiz.over_at == clock.now + timedelta(minutes=90)
