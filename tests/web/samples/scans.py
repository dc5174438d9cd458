from dataclasses import asdict

from quizdsp.courses.sitting import attempts
from quizdsp.exchange import pools
from quizdsp.exchange.paper import papers
from quizdsp.exchange.paper.layouts import Layout
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.figures.pictures import OF_WORKING, reencode
from quizdsp.store.models.scans import ScanPage, ScanScript
from tests.figures.uploads import picture_file


def add(world):
    session, student = world.session, world.people["student"]
    quiz = world.build.quiz(world.course, ["z/partial-fractions"], kind="homework")
    exam = Exam(quiz.title, draw_versions(pools.of_quiz(session, quiz), 1, 0))
    papers.keep_layout(
        session, world.build.add(papers.new_paper(quiz, exam)), Layout.of((210, 297), [[[], []]])
    )
    attempt = attempts.record_paper(session, None, student, quiz, [(exam.versions[0][0], {})])
    ids = {"course_id": world.course.id, "quiz_id": quiz.id}
    printed = {
        "printing_id": papers.printings_of(session, quiz)[0].id,
        "version": 1,
        "copy": 1,
        "page_count": 2,
    }
    script = world.build.add(ScanScript(**ids, **printed, user_id=student.id, attempt_id=attempt.id))
    scan = ids | asdict(reencode(picture_file("JPEG"), OF_WORKING)) | {"source": "scans.pdf"}
    page, *_ = (
        world.build.add(ScanPage(**scan, status=status, upload_digest=status, script_id=script_id, number=1))
        for status, script_id in (("placed", script.id), ("repeated", script.id), ("unreadable", None))
    )
    of_attempt, of_quiz = {"attempt_id": attempt.id, "page_id": page.id}, {"quiz_id": quiz.id}
    world.overrides |= {
        "exchange.scans.index": of_quiz,
        "exchange.scans.script": of_quiz | {"script_id": script.id},
        "exchange.scans.page": of_quiz | {"page_id": page.id},
        "exchange.scans.picture": of_quiz | {"page_id": page.id},
        "teaching.marking_screen.scan": of_attempt,
        "photos.scan": of_attempt,
    }
