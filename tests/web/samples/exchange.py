from quizdsp.exchange import files, jobs, pools
from quizdsp.exchange.paper import papers
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.store.database import writing


def add(world):
    session, course, instructor = world.session, world.course, world.people["instructor"]
    exam = Exam(world.quiz.title, draw_versions(pools.of_quiz(session, world.quiz), 1, 0))
    paper = world.build.add(papers.new_paper(world.quiz, exam))
    roster = files.keep_upload(session, course.id, "class.csv", b"Name,Email\nStudent 90,s90@example.org")
    job = jobs.request_bank(session, instructor, course, world.quiz, "moodle", 1)
    with writing(session):
        job.status, job.result = "done", {"summary": "Variants: 2.", "notes": ["A note."]}
    files.keep_output(session, course.id, job.id, "quiz.xml", "Moodle XML", b"<quiz/>")
    world.overrides |= {
        "exchange.papers.show": {"paper_id": paper.id},
        "exchange.rosters.preview": {"file_id": roster.id},
        "exchange.exports.outcome": {"job_id": job.id},
        "exchange.exports.file": {"file_id": files.outputs_of(session, job.id)[0].id},
    }
