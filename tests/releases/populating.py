"""A small site with rows in every table, most of them made by the services that make them in earnest."""

import json
import zlib
from contextlib import suppress
from dataclasses import asdict
from datetime import timedelta

from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.isolation import trials
from quizdsp.courses import stored_variants
from quizdsp.courses.background import jobs
from quizdsp.courses.banks import drafts, publishing, sharing
from quizdsp.courses.errors import WaitingError
from quizdsp.courses.marks import passback, reviews, rubrics
from quizdsp.courses.people import accounts, api_tokens, links, membership, passwords, site
from quizdsp.courses.planning import extra_time, pictures, quizzes
from quizdsp.courses.results import overrides, regrading
from quizdsp.courses.sitting import answering, attempts, preparation, submission, tries, waiting
from quizdsp.courses.study import mastery
from quizdsp.exchange import files, pools
from quizdsp.exchange.lti import messages, people, platforms, registration, tool_keys
from quizdsp.exchange.paper import papers
from quizdsp.exchange.paper.versions import Exam, draw_versions
from quizdsp.figures.pictures import OF_WORKING, reencode
from quizdsp.store import clock
from quizdsp.store.models.entry import CampusIdentity, LinkRequest, MergedAccount, OutgoingMail, RosterEntry
from quizdsp.store.models.lti import LtiContext, LtiLaunch, LtiLink, LtiMatch
from quizdsp.store.models.mastery import ExamPlan
from quizdsp.store.models.pictures import AnswerPicture
from quizdsp.store.models.quizzes import Announcement, OwnDates
from quizdsp.store.models.scans import Printing, ScanPage, ScanScript
from tests.courses.classroom import DOUBLE, TWO_PARTS, WRONG_KEY
from tests.figures.uploads import picture_file

LMS = "https://lms.example.org"
_CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"


class Populated:
    """The first student has rows in every table that a person can. `practised` are built-in templates."""

    def __init__(self, build, practised=("signals/convolution-dt",)):
        self.build, self.session = build, build.session
        site.save(self.session, site.SiteSettings(name="Signale & Systeme ∑"))
        self.admin = build.user("Admin", is_admin=True, can_teach=True)
        self.course = build.course()
        self.instructor = build.member(self.course, "instructor")
        self.students = [build.member(self.course) for _ in range(3)]
        self.student = self.students[0]
        self._write_templates()
        self._sit_a_midterm()
        self._practise(practised)
        self._connect_an_lms()
        self._leave_work_unfinished()
        dropped = membership.enrol(self.session, build.course(), self.student, section="B")
        membership.remove(self.session, dropped)
        self.api_token = api_tokens.issue(self.session, self.student, "Notebook", days=None)
        self.password_link = links.issue(self.session, self.student)
        self._get_in_other_ways()

    def _publish(self, name, source):
        tested = publishing.Tested(trials.summary_of(parse_template(name, source)), source, ())
        publishing.store(self.session, self.instructor, self.course.id, tested, "A note")

    def _write_templates(self):
        self._publish("own/double", WRONG_KEY)
        self._publish("own/two-parts", TWO_PARTS)
        pictures.add(self.session, self.course.id, "circuit.png", picture_file())
        sharing.share(self.session, self.instructor, self.course, sharing.Audience(everyone=True))
        drafts.save(self.session, self.student, self.course.id, drafts.Text("title = 'Begun as an assistant"))

    def _sit(self, student, quiz, *typed):
        """In each text, {a} is the drawn number."""
        attempt = attempts.start_quiz(self.session, student, quiz)
        for question, texts in zip(submission.load_questions(self.session, attempt), typed, strict=True):
            values = stored_variants.current(question).values
            answering.save_answers(
                self.session, question, {part: texts[part].format(**values) for part in texts}
            )
        return attempt

    def _sit_a_midterm(self):
        """With a wrong key, which a regrade corrects. The marks come to 3/4, 0 and 1."""
        session, names = self.session, ["own/double", "own/two-parts"]
        self.midterm = self.build.quiz(self.course, names, "exam", title="Midterm", shuffle=False)
        extra_time.extend(session, self.instructor, self.midterm, self.student.id, minutes=10)
        self.build.add(OwnDates(quiz_id=self.midterm.id, user_id=self.student.id, time_limit_minutes=90))
        self.build.add(Announcement(quiz_id=self.midterm.id, text="Ten minutes are left."))
        scripts = [
            ({"x": "2*{a}"}, {"x": "(2π·{a}", "y": ""}),
            ({"x": "3*{a}"}, {}),
            ({"x": "{a} + {a}"}, {"x": "2*{a}", "y": "{a}"}),
        ]
        taken = [
            self._sit(who, self.midterm, *script) for who, script in zip(self.students, scripts, strict=True)
        ]
        for attempt in taken:
            submission.submit(session, attempt)
        self._publish("own/double", DOUBLE)
        plan = regrading.Plan(None, corrections={"own/double": "own/double"}, comment="The key was wrong.")
        regrading.start(session, self.instructor, self.midterm, plan, dry_run=False)
        jobs.run_pending(session.info["database"])
        session.expire_all()
        quizzes.set_released(session, self.midterm, marks=True, solutions=True)
        smudged = submission.load_questions(session, taken[0])[1]
        overrides.override_question(session, self.instructor, smudged, 0.5, "Half for the method.")
        reviews.request(session, submission.load_questions(session, taken[1])[0], "Why is this wrong?")
        self._mark_by_hand(submission.load_questions(session, taken[0])[0])

        exam = Exam(self.midterm.title, draw_versions(pools.of_quiz(session, self.midterm), 2, 0))
        self._scan(self.build.add(papers.new_paper(self.midterm, exam)))
        files.keep_upload(
            session, self.course.id, "class.csv", b"Name,Email\r\nStudent 90,s90@example.org\r\n"
        )

    def _scan(self, paper):
        layout = {"key": "0A1B2C", "size": [210, 297], "versions": [[[], []], [[], []]]}
        packed = zlib.compress(json.dumps(layout).encode())
        printing = self.build.add(Printing(paper_id=paper.id, key=layout["key"], packed=packed))
        ids = {"course_id": self.course.id, "quiz_id": paper.quiz_id}
        whose = {"printing_id": printing.id, "version": 1, "copy": 1, "user_id": self.student.id}
        script = self.build.add(ScanScript(**ids, **whose, page_count=2))
        picture = asdict(reencode(picture_file("JPEG"), OF_WORKING))
        place = {"status": "placed", "script_id": script.id, "number": 1}
        self.build.add(ScanPage(**ids, **place, **picture, source="scans.pdf, page 1", upload_digest="0"))

    def _mark_by_hand(self, question):
        working = asdict(reencode(picture_file("JPEG"), OF_WORKING))
        self.build.add(AnswerPicture(question_id=question.id, part="x", upload_digest="0", **working))
        rubrics.change(self.session, self.instructor, question, "x", [rubrics.Line("", "Doubles it", 1)], 0)
        jobs.run_pending(self.session.info["database"])
        rubrics.mark(self.session, self.instructor, question, "x", ["added-0-0"], comment="Neatly done.")

    def _practise(self, names):
        for learner, chosen in (
            (self.student, names),
            (accounts.create_guest(self.session, "192.0.2.1"), names[:1]),
        ):
            attempt = attempts.start_practice(self.session, learner, chosen)
            for question in submission.load_questions(self.session, attempt):
                keys = {part.name: part.reference for part in stored_variants.current(question).parts}
                answering.save_answers(self.session, question, keys)
                tries.check(self.session, question)
            assert mastery.memories(self.session, learner)
            self.build.add(ExamPlan(attempt_id=attempt.id, exam_on="2027-01-15", topics=["z"]))

    def _connect_an_lms(self):
        session, ids = self.session, {"course_id": self.course.id}
        urls = {name: f"{LMS}/{name}" for name in ("auth_url", "token_url", "keys_url")}
        # Left switched off, so that a server started on this site calls nobody.
        typed = {"name": "Campus LMS", "issuer": LMS, "client_id": "7", "addresses": LMS}
        platform = platforms.save(session, None, typed | urls)
        tool_keys.published(session)
        registration.invite(session, "Second LMS", LMS)
        place = {"deployment_id": "1", "context_id": "1", "title": "Signals"}
        self.build.add(LtiContext(**ids, platform_id=platform.id, **place))
        people.connect(session, platform, "subject-1", self.student)
        self.build.add(LtiMatch(**ids, user_id=self.student.id, subject="subject-2", name=self.student.name))
        self.build.add(LtiLink(**ids, resource_link_id="link-1", quiz_id=self.midterm.id))
        passback.add_column(session, self.midterm, f"{LMS}/columns/1")
        claims = {
            "version": "1.3.0",
            "message_type": "LtiResourceLinkRequest",
            "deployment_id": "1",
            "target_link_uri": "https://quiz.example.org/lti/launch",
            "context": {"id": "1"},
            "resource_link": {"id": "link-1"},
            "roles": ["http://purl.imsglobal.org/vocab/lis/v2/membership#Learner"],
        }
        message = messages.read_launch(
            {"sub": "subject-3"} | {_CLAIM + name: claims[name] for name in claims}
        )
        self.lti_ticket = "a ticket"
        launch = {
            "ticket_hash": passwords.token_hash(self.lti_ticket),
            "message": asdict(message),
            "nonce": "1",
        }
        self.build.add(
            LtiLaunch(platform_id=platform.id, expires_at=clock.now() + timedelta(hours=1), **launch)
        )

    def _get_in_other_ways(self):
        """No provider or relay is set up, so a server started on this site calls neither."""
        own = {"user_id": self.student.id}
        campus = {"issuer": "https://login.example.org", "subject": "1", "address": self.student.login}
        self.build.add(CampusIdentity(**own, **campus))
        self.build.add(OutgoingMail(**own, course_id=self.course.id, due_at=clock.now()))
        self.build.add(RosterEntry(**own, course_id=self.course.id))
        self.build.add(LinkRequest(**own, course_id=self.course.id))
        set_aside = {"users": [{"login": "second@example.org"}]}
        self.build.add(MergedAccount(**own, actor_id=self.instructor.id, set_aside=set_aside))

    def _leave_work_unfinished(self):
        """An exam under way with one right answer saved, sheets drawn for it, and a job in the queue."""
        self.final = self.build.quiz(
            self.course, ["own/double"] * 2, "exam", title="Final", time_limit_minutes=60
        )
        self.under_way = self._sit(self.students[1], self.final, {"x": "2*{a}"}, {})
        preparation.prepare(self.session, self.final)
        with suppress(WaitingError):
            turn = waiting.turn_of(self.session, self.final.id, self.student.id, queued_seconds=1)
            waiting.require_turn(self.session, turn)
        plan = regrading.Plan(None, corrections={"own/two-parts": "own/two-parts"})
        regrading.start(self.session, self.instructor, self.midterm, plan, dry_run=True)
