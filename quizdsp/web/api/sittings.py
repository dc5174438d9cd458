"""An attempt as JSON. Questions come only from `viewing`, which leaves out what is not released."""

from typing import Any, get_args

from quizdsp.authoring.variants.variant import Variant
from quizdsp.courses.planning import announcements, pictures
from quizdsp.courses.sitting.viewing import AttemptView, QuestionView
from quizdsp.courses.timing import release, schedule
from quizdsp.store.models.attempts import Attempt, AttemptKind, Question
from quizdsp.store.models.marks import ReviewReason
from quizdsp.web.api import fields
from quizdsp.web.api.variants import ShownGradeSchema, ShownVariantSchema
from quizdsp.web.context import db


class PhotoSchema(fields.Reply):
    id = fields.whole()
    width = fields.whole()
    height = fields.whole()


class RubricLineSchema(fields.Reply):
    name = fields.text()
    text = fields.text()
    share = fields.number("Of the part. A deduction is negative.")


class MarkingSchema(fields.Reply):
    score = fields.number()
    comment = fields.text()
    met = fields.list_of(RubricLineSchema, "Empty until the solution is shown, as `unmet` is.")
    unmet = fields.list_of(RubricLineSchema)


class AnswerSchema(fields.Reply):
    text = fields.text()
    version = fields.whole("To send with the next save.")
    has_hint = fields.flag()
    unreadable = fields.text("Why the text cannot be read.", null=True)
    grade = fields.nested(
        ShownGradeSchema, "Null unless this text was graded and marks are shown.", null=True
    )
    photos = fields.list_of(PhotoSchema)
    marking = fields.nested(MarkingSchema, "What a person gave, once marks are shown.", null=True)
    waiting = fields.flag("Whether it waits for a person. False until marks are shown.")


class TrySchema(fields.Reply):
    answers = fields.mapping(fields.text())
    score = fields.number()


class ReviewSchema(fields.Reply):
    reason = fields.choice(get_args(ReviewReason))
    message = fields.text()
    created_at = fields.time()
    resolved_at = fields.time(null=True)
    reply = fields.text()


class QuestionSchema(fields.Reply):
    id = fields.whole()
    number = fields.whole()
    points = fields.number()
    dropped = fields.flag()
    template = fields.text("Null until the solution is shown, since a name can hint.", null=True)
    variant = fields.nested(ShownVariantSchema)
    original = fields.nested(ShownVariantSchema, "As first shown, if a regrade has corrected it.", null=True)
    answers = fields.mapping(AnswerSchema, "By part name.")
    is_open = fields.flag()
    can_check = fields.flag()
    can_reveal = fields.flag()
    tries = fields.list_of(TrySchema, "Empty until marks are shown.")
    tries_used = fields.whole()
    tries_left = fields.whole("Null if there is no limit, or no checking.", null=True)
    solution_shown = fields.flag()
    score = fields.number("Null until it is shown.", null=True)
    overridden = fields.flag()
    comment = fields.text()
    reviews = fields.list_of(ReviewSchema)
    can_request_review = fields.flag()


class AttemptSummarySchema(fields.Reply):
    id = fields.whole(of="attempt.id")
    user_id = fields.whole(of="attempt.user_id")
    quiz_id = fields.whole("Null for practice.", null=True, of="attempt.quiz_id")
    kind = fields.choice(get_args(AttemptKind), of="attempt.kind")
    number = fields.whole(of="attempt.number")
    title = fields.text()
    started_at = fields.time(of="attempt.started_at")
    due_at = fields.time("Work handed in after this is late.", null=True, of="attempt.due_at")
    ends_at = fields.time("What is saved by then is handed in.", null=True, of="attempt.ends_at")
    submitted_at = fields.time(null=True, of="attempt.submitted_at")
    timed_out = fields.flag(of="attempt.timed_out")
    is_open = fields.flag()
    seconds_left = fields.number("By the server's clock.", null=True)
    marks_shown = fields.flag()
    solutions_shown = fields.flag()
    score = fields.number("Null until it is graded and marks are shown.", null=True)
    waiting = fields.flag("Whether the score lacks a part that a person has yet to mark.")
    late_penalty_percent = fields.whole("Already taken off the score.", null=True)


class NoticeSchema(fields.Reply):
    text = fields.text("Markdown.", of="announcement.text")
    replaces = fields.text("The words that `text` replaces, if any.", of="announcement.replaces")
    created_at = fields.time(of="announcement.created_at")
    numbers = fields.list_of(fields.whole(), "Of the questions that it corrects.")


class AttemptSchema(AttemptSummarySchema):
    questions = fields.list_of(QuestionSchema)
    announcements = fields.list_of(NoticeSchema, "Newest first.")


def summary(attempt: Attempt, *, staff: bool = False) -> dict[str, Any]:
    allowed = release.rules_of(attempt)
    marks = staff or allowed.marks_shown
    return {
        "attempt": attempt,
        "title": attempt.quiz.title if attempt.quiz else attempt.title,
        "is_open": schedule.is_open(attempt),
        "seconds_left": schedule.seconds_left(attempt),
        "marks_shown": marks,
        "solutions_shown": staff or allowed.solutions_shown,
        "score": attempt.score if marks else None,
        "waiting": marks and attempt.graded_at is not None and attempt.waiting,
        "late_penalty_percent": attempt.penalty_percent if marks else None,
    }


def whole(view: AttemptView, *, staff: bool = False) -> dict[str, Any]:
    return summary(view.attempt, staff=staff) | {
        "questions": [question(each) for each in view.questions],
        "announcements": announcements.for_attempt(db(), view.attempt),
    }


def question(view: QuestionView) -> dict[str, Any]:
    return vars(view) | {
        "template": view.variant.template if view.solution_shown else None,
        "variant": _with_pictures(view.id, view.variant),
        "original": view.original and _with_pictures(view.id, view.original),
    }


def _with_pictures(question_id: int, variant: Variant) -> Variant:
    pictured = any(figure.picture for figure in variant.figures)
    quiz = db().get_one(Question, question_id).attempt.quiz if pictured else None
    return pictures.embedded(db(), quiz.course_id, variant) if quiz else variant
