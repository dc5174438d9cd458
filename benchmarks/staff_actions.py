"""How long each large action of staff keeps a save waiting, on SQLite. The target is under 500 ms.

A student of another course saves every 10 ms, in a thread of the same process, which is the worst place.
"""

import argparse
import gc
import threading
import time
from datetime import timedelta
from functools import partial
from itertools import count

from sqlalchemy import insert, select, update

from benchmarks.load.campus import campus
from benchmarks.load.past import add_past_exams
from quizdsp.authoring import catalog
from quizdsp.authoring.isolation import trials
from quizdsp.courses import personal_data, stored_variants
from quizdsp.courses.background import jobs
from quizdsp.courses.banks import publishing
from quizdsp.courses.marks import passback
from quizdsp.courses.people import accounts, membership
from quizdsp.courses.people.lists import changes, listing
from quizdsp.courses.planning import consequences, extra_time, quizzes
from quizdsp.courses.results import bulk_overrides, gradebook, regrading
from quizdsp.courses.sitting import answering, attempts, preparation
from quizdsp.courses.terms import copying, retiring
from quizdsp.exchange import whole_course
from quizdsp.exchange.rosters import importing
from quizdsp.exchange.rosters.reading import Person, Roster
from quizdsp.store import clock
from quizdsp.store.database import writing
from quizdsp.store.models.attempts import Attempt, PreparedSheet
from quizdsp.store.models.banks import BankTemplate
from quizdsp.store.models.lti import LtiContext, LtiPlatform
from quizdsp.store.models.pictures import BankPicture
from quizdsp.store.models.quizzes import Quiz, QuizItem
from quizdsp.web.serving.server import share_interpreter


def bystander(site):
    """A function that saves an answer in another course."""
    student = accounts.create(site.session, login="bystander", name="Bystander")
    course = new_course(site)
    membership.enrol(site.session, course, student)
    quiz = quizzes.create(site.session, course, "homework", title="Homework")
    quizzes.add_item(site.session, quiz, ["z/partial-fractions"])
    quizzes.set_published(site.session, quiz, True)
    box = attempts.start_quiz(site.session, student, quiz).questions[0].answers[0]
    place, versions = (student.id, box.question_id, box.part), count()

    def save():
        with site.instance.database.session() as session:
            assert answering.save_answer(session, *place, "1", version=next(versions)).status == "saved"

    return save


def report(label, action, save):
    waits, over = [], threading.Event()

    def keep_saving():
        while not (waits and over.wait(0.01)):
            began = time.perf_counter()
            save()
            waits.append(time.perf_counter() - began)

    saver = threading.Thread(target=keep_saving)
    saver.start()
    began = time.perf_counter()
    try:
        action()
    finally:
        seconds = time.perf_counter() - began
        over.set()
        saver.join()
    print(f"{label:58}{seconds:7.1f} s{max(waits) * 1000:9.0f} ms", flush=True)


def new_course(site):
    return membership.create_course(site.session, site.instructor, title="Another", time_zone="UTC")


def roster(rows, section):
    people = [
        Person(n, f"Student {n}", "Student", str(n), f"r{rows}-{n}@example.org", "", f"{n + 1:08}", section)
        for n in range(rows)
    ]
    return Roster(tuple(people), None, ())


def roster_actions(site, rows):
    session, course = site.session, new_course(site)
    first, second = roster(rows, "A"), roster(rows, "B")
    watching = partial(
        consequences.watching, session, [quizzes.create(session, course, "exam", title="Exam")]
    )
    yield f"Import a roster of {rows:,}", lambda: importing.apply(session, course, first, watching())
    yield "Import it again, every row changed", lambda: importing.apply(session, course, second, watching())
    yield "Make everyone's invitation", lambda: membership.invitations(session, site.instructor, course)
    ticked = [each.user_id for each in membership.members(session, course, "student")][: listing.MOST_AT_ONCE]

    def as_the_list_does(change):
        with watching():
            change(listing.members(session, listing.Listing(course), ticked))

    move = partial(changes.set_section, session, site.instructor, course, section="C")
    yield f"Move {len(ticked):,} to a section", lambda: as_the_list_does(move)
    yield "Remove them", lambda: as_the_list_does(partial(changes.remove, session, course))


def exam_actions(site):
    session, staff, size = site.session, site.instructor, len(site.students)
    (exam,), now = add_past_exams(site, 1), clock.now()

    def as_the_pages_do(change, *given, **options):
        with consequences.watching(session, [exam]):
            change(session, staff, exam, *given, **options)

    def regrade():
        regrading.start(session, staff, exam, regrading.Plan(rtol=0.02), dry_run=False)
        jobs.run_pending(site.instance.database)

    def set_marks():
        with consequences.watching(session, [exam]):
            gradebook.results(session, exam, listing.members(session, listing.Listing(site.course), ticked))
            bulk_overrides.override_marks(session, staff, exam, ticked, 1, "The same for all")

    ticked = [student.id for student in site.students[: listing.MOST_AT_ONCE]]
    yield f"Regrade {size:,} attempts", regrade
    yield f"Set {len(ticked):,} marks by hand", set_marks
    yield "Move their deadline", lambda: as_the_pages_do(quizzes.configure, closes_at=now)
    with writing(session):
        session.execute(update(Attempt).filter_by(quiz_id=exam.id).values(timed_out=True, ends_at=now))
    outage = now - timedelta(minutes=1)
    yield "Reopen them all after an outage", lambda: as_the_pages_do(extra_time.give_back, 10, since=outage)
    yield "Give them all ten minutes more", lambda: as_the_pages_do(extra_time.give_back, 10)
    column = lms_column(site)
    yield "Queue their marks for an LMS", lambda: passback.add_column(session, exam, column)
    yield "Copy the exam", lambda: quizzes.duplicate(session, exam)
    unsat = prepared_exam(site)
    yield f"Delete an exam with {size:,} papers drawn", lambda: quizzes.remove(session, unsat)
    leaver = accounts.create(session, login="leaver", name="Leaver")
    for _ in range(10):
        attempts.start_practice(session, leaver, ["z/partial-fractions"] * 50)
    yield "Delete a person with 500 questions", lambda: personal_data.erase(session, leaver)


def term_actions(site):
    """Last, since they end the course. It first gains 30 quizzes, and a bank near its limits."""
    session, staff, course = site.session, site.instructor, site.course
    own = fill_bank(site, templates=1_900, photos=100)
    for _ in range(30):
        pooled = site.quiz()
    with writing(session):
        pooled.items.append(QuizItem(position=99, title="Pool", template_ids=own[:1_000]))
    other, day = new_course(site), clock.now().date() + timedelta(days=200)
    yield (
        "Copy a quiz with 1,000 templates to another course",
        lambda: copying.copy_quiz(session, staff, pooled, other),
    )
    yield "Copy the course", lambda: copying.copy_course(session, staff, course, title="Next", first_day=day)
    yield "Export everything", lambda: sum(map(len, whole_course.stream(session, course.id)))
    with writing(session):
        session.execute(update(Quiz).filter_by(course_id=course.id).values(published=False))
        session.execute(
            update(Attempt)
            .where(Attempt.quiz_id.in_(select(Quiz.id).filter_by(course_id=course.id)))
            .values(submitted_at=clock.now())
        )
    yield "Delete the course", lambda: retiring.remove(session, course, course.title)
    yield "Erase its rows", lambda: retiring.erase_discarded(session)


def fill_bank(site, templates, photos):
    """Returns the templates' ids."""
    model, ids = catalog.load_builtin("z/partial-fractions"), {"course_id": site.course.id}
    sources = {f"own/{number}": f"{model.source}# {number}\n" for number in range(templates)}
    picture = {
        "media_type": "image/png",
        "width": 1,
        "height": 1,
        "upload_digest": "",
        "data": bytes(500_000),
    }
    with writing(site.session):
        stored_variants.keep_sources(site.session, sources.values())
        for name, source in sources.items():
            row = BankTemplate(name=name, version=1, **ids)
            site.session.add(publishing.describe(row, trials.summary_of(model), source))
        site.session.add_all(BankPicture(name=f"{number}.png", **picture, **ids) for number in range(photos))
    return list(sources)


def lms_column(site):
    """Ties the course to an LMS that is switched off, so that marks are queued and never sent."""
    blank = dict.fromkeys(
        ["name", "issuer", "client_id", "auth_url", "token_url", "keys_url", "audience"], ""
    )
    lms = LtiPlatform(**blank, deployment_ids=[], addresses=[], enabled=False)
    with writing(site.session):
        site.session.add(
            LtiContext(course_id=site.course.id, platform=lms, deployment_id="", context_id="", title="")
        )
    return "http://127.0.0.1/columns/1"


def prepared_exam(site):
    quiz = site.quiz()
    contents = {"rows": preparation.secret_sheet(site.session, quiz).rows}
    sheet = insert(PreparedSheet).values(quiz_id=quiz.id, signature="", contents=contents)
    with writing(site.session):
        site.session.execute(sheet, [{"user_id": student.id} for student in site.students])
    return quiz


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=1000, help="of the exam")
    parser.add_argument("--rosters", type=int, nargs="*", default=[2000, 20_000])
    parser.add_argument("--without", default="\0", help="leave out the actions whose names have this word")
    options = parser.parse_args()
    with campus(options.students) as site:
        save = bystander(site)
        share_interpreter()
        gc.freeze()
        print(f"{'':58}{'took':>9}{'longest save':>14}")
        for actions in (
            *(roster_actions(site, rows) for rows in options.rosters),
            exam_actions(site),
            term_actions(site),
        ):
            for label, action in actions:
                if options.without not in label:
                    report(label, action, save)
