"""Sitting a quiz or practising: start, save, check, submit and read."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from quizdsp.answers import UnreadableAnswerError
from quizdsp.answers.limits import MAX_PASTED_LENGTH
from quizdsp.courses import validation
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import reviews
from quizdsp.courses.people import access
from quizdsp.courses.sitting import answering, attempts, submission, tries, viewing, waiting
from quizdsp.courses.sitting.answering import Saved
from quizdsp.courses.study import practice
from quizdsp.courses.timing import networks
from quizdsp.store.database import writing
from quizdsp.store.models.attempts import Attempt, Question
from quizdsp.store.models.base import MAX_INTEGER
from quizdsp.store.models.courses import Course
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web import rules
from quizdsp.web.api import fields, paging, sittings
from quizdsp.web.api.bank import SAMPLE_TEMPLATE
from quizdsp.web.api.failures import CodedError
from quizdsp.web.api.operations import Area
from quizdsp.web.api.quizzes import QUIZ
from quizdsp.web.api.sittings import AttemptSchema, AttemptSummarySchema, QuestionSchema
from quizdsp.web.context import address, db, user
from quizdsp.web.serving import lanes, rush

area = Area("Attempts")

_ATTEMPT = "/attempts/<int:attempt_id>"
_QUESTION = "/questions/<int:question_id>"
_UNSAVED = {
    "stale": "A newer answer has been saved since that version. Read the question again.",
    "closed": "This question is finished, or its attempt is over.",
}


class StartSchema(fields.Request):
    access_code = fields.text(most=validation.MAX_LINE_LENGTH, default="")


class PracticeSchema(fields.Request):
    templates = fields.list_of(
        fields.text(most=200),
        "A question is drawn from each.",
        least=1,
        most=practice.MAX_QUESTIONS,
        example=[SAMPLE_TEMPLATE],
    )
    minutes = fields.whole(
        "A time limit makes it a mock exam.", low=1, high=practice.MAX_MINUTES, default=None
    )


class TypedSchema(fields.Request):
    text = fields.text(
        f"At most {answering.MAX_ANSWER_LENGTH:,} characters, unless it is written or a filter.",
        most=MAX_PASTED_LENGTH,
    )
    version = fields.whole("The one last read, so that no newer answer is lost.", low=0, high=MAX_INTEGER)


class SaveSchema(fields.Request):
    answers = fields.mapping(
        TypedSchema,
        "By part name. A part left out stays as it is.",
        example={"A": {"text": "5/6", "version": 0}},
    )


class SavedAnswerSchema(fields.Reply):
    text = fields.text()
    version = fields.whole()
    read_as = fields.text("How the text is understood. Null if it is blank or unreadable.", null=True)
    unreadable = fields.text("Why the text cannot be read. It is saved all the same.", null=True)


class SavedSchema(fields.Reply):
    answers = fields.mapping(SavedAnswerSchema, "By part name.")


class CheckedSchema(fields.Reply):
    counted = fields.flag("Whether a try was used. Blank, unchanged or unreadable answers use none.")
    unreadable = fields.mapping(fields.text(), "By part name, what kept the answers from being marked.")
    question = fields.nested(QuestionSchema)


class ReviewRequestSchema(fields.Request):
    message = fields.text(
        "Why the mark should change.", most=validation.MAX_PARAGRAPH_LENGTH, example="I gave it in dB."
    )


@area(f"POST {QUIZ}/attempts", rules.course("student"), AttemptSchema, body=StartSchema)
def start_attempt(course: Course, quiz: Quiz, body: Mapping[str, Any]) -> object:
    """Start an attempt, or get the one that is open.

    It is safe to repeat. For staff it starts a preview, which replaces their last one. When too many
    start at once it answers 503, with the code `waiting`: repeat it after `Retry-After` to keep the place.
    """
    if rules.has_role("assistant"):
        return _shown(attempts.start_preview(db(), user(), quiz))
    networks.require_allowed(quiz.allowed_networks, address())
    turn = waiting.turn_of(db(), quiz.id, user().id, lanes.queued_seconds())
    return _shown(attempts.start_quiz(db(), user(), quiz, body["access_code"], turn=turn))


@area("POST /practice", rules.signed_in, AttemptSchema, body=PracticeSchema, status=201)
def start_practice(body: Mapping[str, Any]) -> object:
    """Start practice on built-in templates, which counts towards the caller's mastery.

    It is closed during the caller's exam.
    """
    limit = timedelta(minutes=body["minutes"]) if body["minutes"] else None
    return _shown(attempts.start_practice(db(), user(), body["templates"], time_limit=limit))


@area("GET /practice", rules.signed_in, paging.schema_for(AttemptSummarySchema), query=paging.PageQuery)
def list_practice(query: paging.Query) -> object:
    """The caller's practice and mock exams, newest first.

    It is closed during the caller's exam.
    """
    access.require_practice(db(), user())
    page = practice.history(db(), user(), query["page"], query["per_page"])
    return paging.of_page(page, query, lambda listed: [sittings.summary(each.attempt) for each in listed])


@area(f"GET {_ATTEMPT}", rules.owner, AttemptSchema)
def get_attempt(attempt: Attempt) -> object:
    """An attempt with its questions, its saved answers, and whatever marks and solutions are released."""
    return _shown(attempt)


@area(f"POST {_ATTEMPT}/submit", rules.owner, AttemptSummarySchema)
def submit_attempt(attempt: Attempt) -> object:
    """Hand in what is saved. Doing so again changes nothing.

    When a whole class hands in together, the score may be null here. Reading the attempt then gives it.
    """
    submission.hand_in(db(), attempt)
    if rush.may_grade_now():
        submission.close_if_expired(db(), attempt)
    return sittings.summary(attempt)


@area(f"GET {_QUESTION}", rules.owner, QuestionSchema)
def get_question(question: Question) -> object:
    """One question of an attempt."""
    return _shown_question(question)


@area(f"PATCH {_QUESTION}/answers", rules.owner, SavedSchema, body=SaveSchema)
def save_answers(question: Question, body: Mapping[str, Any]) -> object:
    """Save answers, all or none. It is safe to repeat.

    A 409 has the code `stale` if a newer answer was saved since the version given, and `closed` if it is too
    late.
    """
    texts, versions = (
        {part: box[key] for part, box in body["answers"].items()} for key in ("text", "version")
    )
    if unknown := sorted(texts.keys() - question.texts.keys()):
        message = (
            f"This question has no part {unknown[0][:100]!r}. Its parts are: {', '.join(question.texts)}."
        )
        raise RefusedError(message, "answers")
    for answer in question.answers:
        try:
            answering.require_length(texts.get(answer.part, ""), answer.format["kind"])
        except RefusedError as error:
            raise CodedError(str(error), f"answers.{answer.part}.text", status=400) from None
    with writing(db()):
        saved = answering.save_answers(db(), question, texts, versions)
        for part, box in saved.items():
            if box.status != "saved":
                message = f"Nothing was saved. {_UNSAVED[box.status]}"
                raise CodedError(message, f"answers.{part}", status=409, code=box.status)
    return {"answers": {part: _understood(box) for part, box in saved.items()}}


@area(f"POST {_QUESTION}/check", rules.owner, CheckedSchema)
def check_question(question: Question) -> object:
    """Use a try on the saved answers, where marks are shown at once."""
    checked = tries.check(db(), question)
    return vars(checked) | {"question": _shown_question(question)}


@area(f"POST {_QUESTION}/hints/<part>", rules.owner, QuestionSchema)
def use_hint(question: Question, part: str) -> object:
    """Show a part's hint, where hints are allowed."""
    tries.use_hint(db(), question, part)
    return _shown_question(question)


@area(f"POST {_QUESTION}/solution", rules.owner, QuestionSchema)
def reveal_solution(question: Question) -> object:
    """Give up and see the solution, where solutions are shown at once. The best try so far counts."""
    tries.reveal_solution(db(), question)
    return _shown_question(question)


@area(f"POST {_QUESTION}/reviews", rules.owner, QuestionSchema, body=ReviewRequestSchema, status=201)
def request_review(question: Question, body: Mapping[str, Any]) -> object:
    """Ask the course's staff to look at a released mark."""
    reviews.request(db(), question, body["message"])
    return _shown_question(question)


def _shown(attempt: Attempt) -> object:
    return sittings.whole(viewing.view_attempt(db(), attempt))


def _shown_question(question: Question) -> object:
    return sittings.question(viewing.view_question(db(), question))


def _understood(box: Saved) -> object:
    try:
        read_as, trouble = box.format.read(box.text).text if box.text.strip() else None, None
    except UnreadableAnswerError as error:
        read_as, trouble = None, str(error)
    return {"text": box.text, "version": box.version, "read_as": read_as, "unreadable": trouble}
