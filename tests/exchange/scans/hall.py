"""A class that sits a paper exam: choices on its first page, and a fraction and words on its second."""

import io
from contextlib import nullcontext
from functools import cache, partial

import numpy as np
from PIL import Image
from sqlalchemy import select

from quizdsp.courses.people import membership
from quizdsp.exchange.paper import papers
from quizdsp.exchange.paper.typesetting import PageSetup, typeset_papers
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.exchange.scans import intake, scripts
from quizdsp.store.database import writing
from quizdsp.store.models.attempts import Attempt
from tests.exchange.scans.simulation import TEMPLATES, Pen, printed_pages
from tests.exchange.templates import pools

NUMBERS = ("00123456", "s7654321", "555")


@cache
def printed():
    """Two copies of each of two versions."""
    exam = Exam("Midterm", draw_versions(pools(*TEMPLATES.values()), 2, 0))
    pdf, layout = typeset_papers(exam, PageSetup(space_cm=1, copies=2))
    return exam, layout, printed_pages(pdf)


def as_file(page):
    file = io.BytesIO()
    page.resize((page.width * 3 // 4, page.height * 3 // 4), Image.BILINEAR).save(file, "JPEG")
    return file.getvalue()


def fill_in(blanks, version, fields, number, *, unclear=False, seed=0):
    """Both choices are right, the fraction's boxes are written in, and the box for words is left empty."""
    pages = [page.copy() for page in blanks]
    for page, on_page in zip(pages, fields, strict=True):
        pen = Pen(page, np.random.default_rng(seed))
        pen.number(on_page, number)
        for field in (field for field in on_page if field.question):
            [part] = [one for one in version[field.question - 1].variant.parts if one.name == field.part]
            if part.kind == "number":
                pen.write(field.area, part.reference)
            for option, centre in zip(part.options, field.bubbles, strict=True):
                if option.key in part.reference:
                    pen.fill(centre, "tick" if unclear and not part.multiple else "solid")
    return pages


def give_numbers(session, course, students):
    with writing(session):
        members = {member.user: member for member in membership.members(session, course, "student")}
        for student, number in zip(students, NUMBERS, strict=False):
            members[student].student_number = number


class Hall:
    def __init__(self, room, folder, *, adopted=True):
        self.room, self.session, self.folder = room, room.session, folder
        self.exam, self.layout, self._blanks = printed()
        self.quiz = room.quiz(show_marks="manual", show_solutions="manual")
        self.students = [room.student, *(room.build.member(room.course) for _ in NUMBERS[1:])]
        give_numbers(self.session, room.course, self.students)
        if adopted:
            papers.adopt(self.session, self.quiz, self.exam.to_bytes(self.layout))

    def script(self, number, version=1, copy=1, **how):
        first = 4 * (version - 1) + 2 * (copy - 1)
        asked, fields = self.exam.versions[version - 1], self.layout.versions[version - 1]
        return fill_in(self._blanks[first : first + 2], asked, fields, number, **how)

    def upload(self, *pages):
        """Each is an image or a file's bytes."""
        files, tally = [], intake.Tally()
        for number, page in enumerate(pages, 1):
            path = self.folder / f"file{number}"
            path.write_bytes(page if isinstance(page, bytes) else as_file(page))
            files.append(intake.Source(path.name, 1, partial(nullcontext, path)))
        list(intake.take_in(self.session, self.room.instructor, self.quiz, files, tally))
        return tally

    @property
    def standings(self):
        return scripts.standings(self.session, self.quiz)

    @property
    def marks(self):
        return [self.room.mark(self.quiz, student) for student in self.students]

    def attempt(self, student=0):
        theirs = select(Attempt).filter_by(quiz_id=self.quiz.id, user_id=self.students[student].id)
        return self.session.scalar(theirs.execution_options(populate_existing=True))

    def questions(self, student=0):
        return self.room.questions(self.attempt(student))
