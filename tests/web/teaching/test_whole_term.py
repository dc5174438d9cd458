"""A whole term in a real browser, from the class list to next term's copy, and what its pages cost."""

import csv
import io
import re
import zipfile
from datetime import timedelta

import pytest
from sqlalchemy import insert, select

from quizdsp.courses.banks import publishing
from quizdsp.courses.people import accounts, links
from quizdsp.courses.planning import categories
from quizdsp.courses.planning.categories import Category
from quizdsp.courses.sitting import submission
from quizdsp.courses.terms import retiring
from quizdsp.courses.timing import schedule
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.marks import Mark
from tests.courses.classroom import DOUBLE
from tests.courses.writing import EXPLAINED, as_tested, hand_in
from tests.fixtures.browser import PHONE, assert_accessible, log_in
from tests.fixtures.database import PASSWORD
from tests.web.teaching.test_journey import expect, fill, follow, press

ROSTER = "Last name,First name,Email\n" + "".join(
    f"Student {number:03},Sample,s{number}@example.org\n" for number in range(300)
)


def open_more(page, name):
    page.get_by_role("navigation", name="Course", exact=True).locator("summary:visible").click()
    follow(page, name, "Course")


def download(page, control):
    with page.expect_download() as saved:
        control.click()
    return saved.value.path().read_bytes()


class Term:
    """Each step is done in the pages. Only the writing of quizzes, and classmates' work, go round them."""

    def __init__(self, room, clock, new_page):
        self.room, self.session, self.clock = room, room.session, clock
        self.home = f"/courses/{room.course.id}/"
        self.staff, self.phone = new_page(), new_page(viewport=PHONE)
        for name, source in (("own/double", DOUBLE), ("own/why", EXPLAINED)):
            publishing.store(self.session, room.instructor, room.course.id, as_tested(name, source))
        self.start = schedule.parse_local(f"{clock.now.year + 1}-01-11 09:00", room.course.time_zone)
        self.homework = [
            room.quiz("homework", ["own/double"], title=f"Homework {n}", closes_at=self.day(n))
            for n in (1, 2, 3)
        ]
        times = {"opens_at": self.day(4), "closes_at": self.day(5)}
        self.exam = room.quiz("exam", ["own/why"], title="Final", **times)
        self.practice = room.quiz("practice", ["own/double"], title="Warm-up")
        self.go_to(self.start)
        log_in(self.staff, room.instructor)

    def day(self, number):
        return self.start + timedelta(days=number)

    def go_to(self, moment):
        self.clock.advance(seconds=(moment - self.clock.now).total_seconds())

    def enrol(self):
        page = self.staff
        page.goto(self.home)
        open_more(page, "Import and export")
        follow(page, "Import a roster")
        file = {"name": "class.csv", "mimeType": "text/csv", "buffer": ROSTER.encode()}
        page.get_by_label("Roster file").set_input_files(file)
        press(page, "Preview")
        press(page, "Import 300 students")
        follow(page, "Gradebook", "Course")
        self.student, self.classmate, self.absent = (
            accounts.find(self.session, f"s{n}@example.org") for n in range(3)
        )
        self.phone.goto(f"/welcome/{links.issue(self.session, self.student)}")
        self.phone.locator("input[type=password]").fill(PASSWORD)
        press(self.phone, "Set password")
        expect(self.phone.get_by_role("button", name="Log out")).to_be_visible()

    def weigh(self):
        page = self.staff
        follow(page, "Categories and weights")
        fill(
            page.get_by_role("group", name="Category 1"),
            {"Name": "Homework", "Weight": "40", "Drop lowest": "1"},
        )
        fill(page.get_by_role("group", name="Category 2"), {"Name": "Exams", "Weight": "60"})
        press(page, "Save categories")
        expect(page.get_by_text("4 quizzes are in no category")).to_be_visible()
        for quiz in (*self.homework, self.exam):
            page.get_by_label(quiz.title).select_option(label="Exams" if quiz is self.exam else "Homework")
        press(page, "Save quizzes")
        expect(page.get_by_text("in no category")).to_have_count(0)

    def begin(self, quiz):
        page = self.phone
        page.goto(self.home)
        follow(page, quiz.title)
        press(page, "Start")
        page.get_by_role("textbox").first.wait_for()
        number = re.search(r"\d{6}", page.locator(".question").text_content())[0]
        page.get_by_role("textbox").first.fill(f"2*{number}")

    def finish(self):
        press(self.phone, "Review and hand in")
        press(self.phone, "Hand in")
        self.phone.get_by_role("button", name="Hand in", exact=True).wait_for(state="detached")

    def do_homework(self):
        """One right, one wrong and one missed."""
        self.begin(self.homework[0])
        self.finish()
        self.room.sit(self.homework[1], 3, student=self.student)
        self.room.sit(self.practice, 3, student=self.student)

    def sit_the_exam(self):
        page = self.staff
        self.go_to(self.day(4))
        page.goto(f"{self.home}gradebook/quizzes/{self.exam.id}/students/{self.absent.id}")
        follow(page, "Own dates, excuse or bonus")
        later = {"Opens": self.day(8), "Closes": self.day(9)}
        fill(page, {label: schedule.format_local(time, "Europe/Berlin") for label, time in later.items()})
        press(page, "Save dates")
        self.session.expire_all()
        hand_in(self.room, self.exam, student=self.classmate)
        self.begin(self.exam)
        follow(page, "Overview", "Course")
        expect(page.get_by_text("1 in progress")).to_be_visible()
        follow(page, "Watch live: Final")
        page.get_by_text("Announce, or correct a question").click()
        fill(page, {"Text": "One sentence is enough."})
        press(page, "Send to open papers")
        expect(page.get_by_role("list", name="Announcements")).to_be_visible()
        self.phone.get_by_role("textbox").last.fill("It is twice something.")
        expect(self.phone.get_by_text("One sentence is enough.").first).to_be_visible()
        self.finish()
        self.go_to(self.day(6))
        submission.catch_up(self.session, [quiz.id for quiz in (self.exam, *self.homework)])

    def assert_own_grade(self, percent, *notes):
        self.phone.goto(self.home)
        follow(self.phone, "Your grade", "Course")
        expect(self.phone.locator(".stats dd")).to_have_text(percent)
        expect(self.phone.locator("main .badge")).to_have_text(list(notes))

    def mark(self):
        page = self.staff
        follow(page, "Overview", "Course")
        follow(page, "2 students’ answers to mark")
        press(page, "Mark 2 waiting")
        for _ in range(2):
            with page.expect_navigation():
                page.get_by_role("button", name="All points").click()
        first = self.session.scalar(
            select(Attempt.id).filter_by(quiz_id=self.exam.id, user_id=self.student.id)
        )
        page.goto(f"{self.home}gradebook/attempts/{first}")
        follow(page, "Next student")
        expect(page.get_by_role("heading", level=1)).to_have_text(self.classmate.name)
        expect(page.get_by_role("link", name="Next student")).to_have_count(0)

    def exported_totals(self):
        follow(self.staff, "Gradebook", "Course")
        follow(self.staff, "Export grades")
        file = download(self.staff, self.staff.get_by_role("button", name="Download CSV"))
        return {
            row["Login"]: row["Total (%)"] for row in csv.DictReader(io.StringIO(file.decode("utf-8-sig")))
        }

    def end(self):
        page = self.staff
        self.go_to(self.day(10))
        open_more(page, "Course settings")
        press(page, "Archive")
        follow(page, "Copy for next term")
        fill(
            page,
            {"Title of the new course": "Next term", "Move the first date to": f"{self.start.year}-07-01"},
        )
        press(page, "Copy course")
        follow(page, "Final")
        self.copied_exam = page.url
        page.goto(f"{self.home}settings")
        follow(page, "Export and delete")
        kept = zipfile.ZipFile(
            io.BytesIO(download(page, page.get_by_role("link", name="Download everything")))
        )
        assert "It is twice something." in kept.read("04-final/answers.csv").decode()
        fill(page, {"Type the course’s title": self.room.course.title})
        press(page, "Delete course")
        expect(page.get_by_text("was deleted")).to_be_visible()
        retiring.erase_discarded(self.session)


def test_a_whole_term_with_300_students(room, clock, new_page):
    term = Term(room, clock, new_page)
    term.enrol()
    term.weigh()
    term.do_homework()
    term.sit_the_exam()
    term.assert_own_grade("50.0%", "Dropped", "Missed: counts as 0", "Waiting to be marked")
    term.mark()
    term.assert_own_grade("80.0%", "Dropped", "Missed: counts as 0")
    assert_accessible(term.phone)
    totals = term.exported_totals()
    assert (len(totals), [totals[f"s{n}@example.org"] for n in range(3)]) == (301, ["80", "60", "0"])
    term.end()

    page = term.staff
    page.set_viewport_size(PHONE)
    page.goto(term.copied_exam)
    expect(page.locator(".tabs:visible")).to_have_count(1)
    assert page.locator(".tabs:visible").bounding_box()["height"] < 50
    follow(page, "Settings", "Quiz")
    expect(page.get_by_label("Opens", exact=True)).to_have_value(f"{term.start.year}-07-04T09:00")
    expect(page.get_by_label("Counts towards").locator(":checked")).to_have_text("Exams")
    press(page, "Preview as a student")
    expect(page.get_by_text("Why is it even?")).to_be_visible()


@pytest.mark.usefixtures("sqlite_only")
def test_pages_make_as_many_queries_for_2000_students_as_for_one(room, client_for, count_queries):
    session, course = room.session, room.course
    categories.save(session, course, [Category("Homework", 1, 1)])
    held = [room.quiz("homework", category="Homework") for _ in range(3)]
    quiz, attempt = held[0], room.sit(held[0], 2, 3)
    staff, student, base = client_for(room.instructor), client_for(room.student), f"/courses/{course.id}/"
    pages = ["", "people/", "gradebook/", "gradebook/?sort=-grade", "gradebook/categories", "settings/delete"]
    pages += [f"gradebook/students/{room.student.id}", f"gradebook/attempts/{attempt.id}"]
    pages += [f"manage/quizzes/{quiz.id}/{page}" for page in ("results", "live")]
    requests = [(staff, "GET", page, None) for page in pages] + [
        (student, "GET", "grade", None),
        (staff, "POST", "gradebook/export", {"layout": "plain", "quiz": quiz.id}),
    ]

    def counts():
        found = {}
        for client, method, page, data in requests:
            with count_queries() as queries:
                response = client.open(
                    base + page, method=method, data=data, follow_redirects=True, buffered=True
                )
            assert response.status_code == 200, page
            found[page] = len(queries)
        return found

    counts()  # Fills the caches.
    small = counts()
    with writing(session):
        people = [{"name": f"Student {number}"} for number in range(1_999)]
        ids = session.scalars(insert(User).returning(User.id), people).all()
        session.execute(
            insert(Membership), [{"course_id": course.id, "user_id": each, "role": "student"} for each in ids]
        )
        session.execute(
            insert(Mark), [{"quiz_id": one.id, "user_id": each, "score": 0.5} for one in held for each in ids]
        )
        session.execute(
            insert(Attempt), [{"quiz_id": quiz.id, "user_id": each, "kind": "quiz"} for each in ids]
        )
    assert counts() == small
