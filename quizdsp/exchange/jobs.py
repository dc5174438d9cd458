"""Exports and batch grading as jobs, which outlive a restart and do their heavy work in another process."""

import secrets
import time
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any, TypeVar

from sqlalchemy import select
from sqlalchemy.orm import Session

from quizdsp.courses import validation
from quizdsp.courses.background import jobs
from quizdsp.courses.people import membership
from quizdsp.courses.planning import pictures, templates
from quizdsp.exchange import files, pools
from quizdsp.exchange.background import run_apart
from quizdsp.exchange.dealing import Progress
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.lms import banks
from quizdsp.exchange.lms.platforms import PLATFORMS, export_bank
from quizdsp.exchange.paper import papers, recording, sheet_grading
from quizdsp.exchange.paper.answer_sheets import read_sheet
from quizdsp.exchange.paper.bundle import CONTENTS, VERSIONS_SUFFIX, draw_exam, print_exam
from quizdsp.exchange.paper.typesetting import PAPER_SIZES, PageSetup, require_typst
from quizdsp.exchange.paper.versions import check_size, layout_in
from quizdsp.exchange.scans import scripts
from quizdsp.exchange.tables.cells import Row
from quizdsp.exchange.tables.reading import read_table
from quizdsp.exchange.tables.writing import stream_csv
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.base import Base
from quizdsp.store.models.courses import Course
from quizdsp.store.models.exchange import CourseFile, Paper
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.quizzes import Quiz

Model = TypeVar("Model", bound=Base)

KINDS = ("paper exam", "lms export", "answer sheet")
MAX_VARIANTS = 200
_REVIEW_FILE = "to-review.csv"

_SECONDS_BETWEEN_REPORTS = 1.0


def request_paper(session: Session, actor: User, quiz: Quiz, count: int, setup: PageSetup) -> Job:
    check_size(pools.of_quiz(session, quiz), count)
    setup.check_copies(count)
    return _request_printing(session, actor, quiz, setup, {"count": count, "seed": secrets.randbits(48)})


def request_reprint(session: Session, actor: User, paper: Paper, setup: PageSetup) -> Job:
    setup.check_copies(paper.versions)
    return _request_printing(session, actor, paper.quiz, setup, {"paper_id": paper.id})


def _request_printing(
    session: Session, actor: User, quiz: Quiz, setup: PageSetup, what: dict[str, int]
) -> Job:
    require_typst()
    validation.one_of(setup.paper, PAPER_SIZES, "paper", "The paper size")
    validation.within(setup.space_cm, 0, 25, "space", "The room to work")
    params = {"quiz_id": quiz.id, "setup": asdict(setup), **what}
    title = f"Paper exam: {quiz.title}"
    return jobs.enqueue(
        session, "paper exam", params, title=title, course_id=quiz.course_id, creator_id=actor.id
    )


def request_bank(
    session: Session, actor: User, course: Course, source: Quiz | str, platform: str, count: int
) -> Job:
    """`source` is a quiz, a topic, or "" for the whole bank."""
    validation.one_of(platform, PLATFORMS, "platform", "The format")
    validation.within(count, 1, MAX_VARIANTS, "variants", "The number of variants")
    params: dict[str, Any] = {"platform": platform, "count": count, "seed": secrets.randbits(40)}
    if isinstance(source, Quiz):
        size = sum(len(pool.templates) for pool in pools.of_quiz(session, source))
        params |= {"quiz_id": source.id, "title": source.title}
    else:
        titles = templates.topics(session, course.id) | {"": course.title}
        validation.one_of(source, titles, "topic", "The topic")
        size = len(pools.in_topic(session, course.id, source))
        params |= {"topic": source, "title": titles[source]}
    banks.check_size(size, count)
    title = f"{PLATFORMS[platform].title}: {params['title']}"
    return jobs.enqueue(session, "lms export", params, title=title, course_id=course.id, creator_id=actor.id)


def request_grading(
    session: Session, actor: User, paper: Paper, data: bytes, *, encoding: str | None, into_gradebook: bool
) -> Job:
    """A sheet with a faulty row is refused here, before anything is queued."""
    exam = papers.exam_of(paper)
    sheet = read_sheet(data, exam, encoding)
    if into_gradebook:
        recording.students_of(session, paper.quiz, sheet.scripts, exam)
    with writing(session):
        upload = files.keep_upload(session, paper.course_id, "answers", data)
        params = {
            "quiz_id": paper.quiz_id,
            "paper_id": paper.id,
            "file_id": upload.id,
            "encoding": encoding,
            "into_gradebook": into_gradebook,
        }
        title = f"Answer sheet: {paper.quiz.title}"
        return jobs.enqueue(
            session, "answer sheet", params, title=title, course_id=paper.course_id, creator_id=actor.id
        )


def recent(session: Session, course_id: int) -> Sequence[Job]:
    ours = select(Job).where(Job.course_id == course_id, Job.kind.in_(KINDS))
    return session.scalars(ours.order_by(Job.id.desc()).limit(30)).all()


def doubts_in(outputs: Sequence[CourseFile]) -> Sequence[Row]:
    """The cells to review. They name students, so they are kept only in a file, which expires."""
    file = next((output for output in outputs if output.name == _REVIEW_FILE), None)
    return read_table(file.data, sheet_grading.DOUBT_HEADINGS.__contains__).rows if file else ()


@jobs.kind("paper exam")
def _print(session: Session, job: jobs.Running) -> dict[str, Any]:
    quiz = _load(session, Quiz, job.params["quiz_id"], "The quiz")
    progress = _reporter(session, job)
    paper = _paper(session, job, quiz, progress)
    students = membership.members(session, quiz.course, "student")
    listed = [(member.student_number or member.user.login or "", member.user.name) for member in students]
    exam = papers.exam_of(paper)
    exam = exam.with_pictures(pictures.load(session, quiz.course_id, exam.picture_names))
    setup = replace(PageSetup(**job.params["setup"]), digits=scripts.grid_width(students))
    printed = run_apart(partial(print_exam, exam, setup, listed), progress)
    if layout := layout_in(printed[VERSIONS_SUFFIX]):
        papers.keep_layout(session, paper, layout)
    for suffix, data in printed.items():
        name = f"{files.file_stem(quiz.title)}-{paper.code}{suffix}"
        files.keep_output(session, quiz.course_id, job.id, name, CONTENTS[suffix], data)
    summary = f"Exam code {paper.code}. Versions: {paper.versions}."
    return {"summary": summary, "paper_id": paper.id, "coded": layout is not None}


def _paper(session: Session, job: jobs.Running, quiz: Quiz, progress: Progress) -> Paper:
    """The versions are stored before a page is printed, and only once however often the job starts."""
    if paper_id := job.params.get("paper_id") or job.state.get("paper_id"):
        return _load(session, Paper, paper_id, "The paper")
    count, seed = job.params["count"], job.params["seed"]
    work = partial(
        draw_exam,
        quiz.title,
        pools.of_quiz(session, quiz),
        count,
        seed,
        quiz.instructions,
        follow_through=quiz.follow_through,
    )
    paper = papers.new_paper(quiz, run_apart(work, progress))
    with writing(session):
        session.add(paper)
        session.flush()
        job.checkpoint(session, {"paper_id": paper.id}, 25, 100)
    return paper


@jobs.kind("lms export")
def _export(session: Session, job: jobs.Running) -> dict[str, Any]:
    params, course = job.params, _load(session, Course, job.course_id, "The course")
    if "quiz_id" in params:
        chosen = pools.of_quiz(session, _load(session, Quiz, params["quiz_id"], "The quiz"))
    else:
        chosen = pools.of_topic(session, course.id, params["topic"])
    work = partial(export_bank, params["platform"], params["title"], chosen, params["count"], params["seed"])
    data, report = run_apart(work, _reporter(session, job))
    platform = PLATFORMS[params["platform"]]
    name = files.file_stem(params["title"]) + platform.suffix
    files.keep_output(session, course.id, job.id, name, platform.title, data)
    return {"summary": report.summary, "notes": list(report.notes)}


@jobs.kind("answer sheet")
def _grade(session: Session, job: jobs.Running) -> dict[str, Any]:
    paper = _load(session, Paper, job.params["paper_id"], "The paper")
    upload = _load(session, CourseFile, job.params["file_id"], "The uploaded sheet")
    exam = papers.exam_of(paper)
    sheet = read_sheet(upload.data, exam, job.params["encoding"])
    stages, report = 2 if job.params["into_gradebook"] else 1, _reporter(session, job)
    work = partial(sheet_grading.mark_all, exam, sheet.scripts)
    results = run_apart(work, lambda done, total: report(done, stages * total))
    doubts = sum(len(marked.to_review) for marked in results)
    summary = f"Scripts graded: {len(results)}. Cells to review: {doubts}."
    if job.params["into_gradebook"]:
        students, actor = (
            recording.students_of(session, paper.quiz, sheet.scripts, exam),
            job.creator(session),
        )
        for done, (student, marked) in enumerate(zip(students, results, strict=True), 1):
            began = time.monotonic()
            recording.record(session, actor, student, paper.quiz, exam, marked.script)
            report(len(results) + done, stages * len(results))
            job.give_way(session, time.monotonic() - began)
        summary += " The marks are in the gradebook."
    notes = [*recording.cautions(session, paper.quiz), *sheet.notes]
    keep = partial(files.keep_output, session, paper.course_id, job.id)
    marks = b"".join(stream_csv(sheet_grading.result_rows(exam, results)))
    keep(f"{files.file_stem(exam.title)}-marks.csv", "Points for each part", marks)
    if doubts:
        keep(_REVIEW_FILE, "The cells to review", b"".join(stream_csv(sheet_grading.doubt_rows(results))))
    return {"summary": summary, "notes": notes, "paper_id": paper.id}


def _reporter(session: Session, job: jobs.Running) -> Progress:
    due = 0.0

    def report(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            job.checkpoint(session, job.state, 100 * done // total, 100)
            due = time.monotonic() + _SECONDS_BETWEEN_REPORTS

    return report


def _load(session: Session, model: type[Model], row_id: int | None, name: str) -> Model:
    row = session.get(model, row_id)
    if row is None:
        raise ExportError(f"{name} has been deleted.")
    return row
