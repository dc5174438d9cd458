import pytest
from flask import request

from quizdsp.courses.background import jobs
from quizdsp.courses.people import membership
from quizdsp.exchange.lti import deep_linking, messages, outbox, people, sending, syncing

person = pytest.importorskip("tests.exchange.lti.platform").person
TEACHER = person("t1", "Instructor")


@pytest.fixture
def sync(room, lms_course):
    def run(**options):
        job = syncing.request(room.session, room.instructor, lms_course, **options)
        room.run_jobs()
        return job

    return run


def roles(room):
    return {member.user.name: member.role for member in membership.members(room.session, room.course)}


def test_every_page_is_read_and_a_second_sync_changes_nothing(room, lms, sync):
    odd = [person("gone", status="Inactive"), person("parent", "Mentor"), {"roles": []}, None]
    private = {"user_id": 4711, "roles": ["Learner"]}
    lms.members, lms.page_size = [TEACHER, *(person(f"n{n}") for n in range(11)), *odd, private], 5
    assert sync().result.items() >= {"enrolled": 13, "skipped": 4, "unlisted": 1, "removed": 0}.items()
    assert lms.requests.count("/members") == 4
    first = roles(room)
    assert (len(first), first["Learner n10"], first["LMS user 4711"]) == (14, "student", "student")
    sync()
    assert len(membership.members(room.session, room.course)) == 14


def test_a_sync_that_fails_removes_nobody_and_resumes_at_its_page(room, lms, sync):
    lms.members, lms.page_size = [TEACHER, person("n1"), person("s1")], 2
    lms.interfere = lambda: ("", 502) if "From" in request.args else None
    job = sync(remove=True)
    assert (job.status, room.student.name in roles(room)) == ("failed", True)
    assert "answered 502" in job.error
    lms.interfere = None
    jobs.retry(room.session, job)
    room.run_jobs()
    assert (job.result["enrolled"], job.result["removed"], lms.requests.count("/members")) == (3, 0, 3)


def test_removal_spares_an_attempt_under_way_and_those_who_joined_here(room, lms, platform, sync):
    local, left = room.build.member(room.course), room.build.member(room.course)
    people.connect(room.session, platform, "left", left)
    room.start(room.quiz())
    assert sync(remove=True).result["removed"] == 0  # An empty roster is not believed.
    lms.members = [TEACHER]
    assert sync(remove=True).result["removed"] == 1
    assert roles(room).keys() == {room.instructor.name, room.student.name, local.name}


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (({"members": []}, {"Link": '</members?again>; rel="next"'}), "does not end"),
        (({"members": "none"}, {}), "other than the list"),
        (("<h1>Log in</h1>", {}), "other than JSON"),
        (("", 302, {"Location": "/keys"}), "answered 302"),
    ],
)
def test_a_faulty_roster_fails_with_its_cause(lms, sync, sqlite_only, reply, message):
    lms.interfere = lambda: reply
    assert message in sync().error


@pytest.mark.usefixtures("sqlite_only")
def test_an_email_address_only_suggests_an_account(room, lms, lms_course, platform, sync):
    invited = membership.invite(room.session, room.course, login="N1@lms.example.org", name="N. One").user
    lms.members = [TEACHER, person("n1")]
    assert sync().result["waiting"] == 1
    assert people.account_of(room.session, platform, "n1") is None
    assert [match.user for match in people.matches(room.session, lms_course)] == [invited]


@pytest.mark.usefixtures("sqlite_only")
def test_the_roster_undoes_neither_a_launch_nor_a_role_set_here(room, lms, platform, sync):
    def launch_as(role):
        who = messages.read_member(person("s1", role))
        people.enrol(room.session, room.course, room.student, who, present=True)

    def listed_as(role):
        lms.members = [TEACHER, person("s1", role)]
        sync()
        return roles(room)[room.student.name]

    launch_as("Instructor")
    assert listed_as("Learner") == "instructor"
    member = next(each for each in membership.members(room.session, room.course) if each.user == room.student)
    membership.set_role(room.session, member, "assistant")
    launch_as("Instructor")
    assert listed_as("Learner") == "assistant"
    assert listed_as("Instructor") == "instructor"
    assert listed_as("Learner") == "student"


@pytest.mark.usefixtures("sqlite_only")
def test_the_column_of_a_link_that_nobody_opened_is_found(room, lms, lms_course, sync):
    quiz, foreign = room.quiz(show_marks="after_submit"), room.build.quiz(room.build.course(), ["t/a"])
    room.sit(quiz, 2, 2)
    lms.links = [
        {"lineItem": {"resourceId": f"{deep_linking.RESOURCE_PREFIX}{q.id}"}} for q in (foreign, quiz)
    ]
    assert sync().result["columns"] == 1
    sending.send_scores(room.session)
    assert lms.score("s1", column=2) == 2
    assert [(tally.sent, tally.unsent) for tally in outbox.tallies(room.session, lms_course)] == [(1, 0)]
