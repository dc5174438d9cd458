"""Regrading a quiz from the stored values and raw answers, as a job that can first be tried dry.

Both runs work a student's new marks out in the same way, with no lock held; only the real one stores them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import case, func, select
from sqlalchemy.orm import Session, joinedload

from quizdsp.authoring.errors import UnknownTemplateError
from quizdsp.authoring.format.template import Template, parse_template
from quizdsp.courses import paging, stored_variants, validation
from quizdsp.courses.background import jobs
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import rubrics, scoring
from quizdsp.courses.planning import announcements, quizzes, templates
from quizdsp.courses.results.student_regrade import Changes, Remarking
from quizdsp.follow_through_rules import FollowThrough
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import COUNTED_KINDS, Attempt, Question, StoredVariant, TemplateVersion
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.marks import RegradeOutcome
from quizdsp.store.models.quizzes import Quiz

KIND = "regrade"


@dataclass(frozen=True)
class Plan:
    """How the quiz should be afterwards.

    `corrections` maps a template's id to the id of the template whose current version replaces it: itself
    after an edit, or a corrected copy. `points` is by item id. Without `follow_through`,
    the quiz keeps its rule.
    """

    rtol: float | None
    dropped: Sequence[str] = ()
    corrections: Mapping[str, str] = field(default_factory=dict)
    points: Mapping[int, float] = field(default_factory=dict)
    comment: str = ""
    follow_through: FollowThrough | None = None


@dataclass(frozen=True)
class TemplateUse:
    """How often students were given a template, and how many of those have an older version than today's."""

    id: str
    title: str
    questions: int
    outdated: int


def template_uses(session: Session, quiz: Quiz) -> list[TemplateUse]:
    digest = func.coalesce(StoredVariant.corrected_digest, StoredVariant.digest)
    counts = session.execute(
        select(Question.template_id, digest, func.count())
        .select_from(Attempt)
        .join(Question)
        .join(StoredVariant)
        .where(Attempt.quiz_id == quiz.id, Attempt.kind.in_(COUNTED_KINDS))
        .group_by(Question.template_id, digest)
    ).all()
    resolve = templates.resolver(session, quiz.course_id)
    return [
        _use(
            resolve,
            template_id,
            {version: count for name, version, count in counts if name == template_id},
        )
        for template_id in _template_ids(quiz)
    ]


def _use(resolve: Callable[[str], Template], template_id: str, given: Mapping[str, int]) -> TemplateUse:
    total = sum(given.values())
    try:
        template = resolve(template_id)
    except UnknownTemplateError:  # Gone from the bank, but its stored questions can still be regraded.
        return TemplateUse(template_id, template_id, total, outdated=0)
    return TemplateUse(
        template_id, template.title, total, total - given.get(stored_variants.digest_of(template.source), 0)
    )


def start(session: Session, actor: User, quiz: Quiz, plan: Plan, *, dry_run: bool) -> Job:
    """Queue a regrade. The corrected templates are pinned as they are now."""
    _validate(quiz, plan)
    corrected = {
        old: templates.resolve(session, quiz.course_id, new) for old, new in plan.corrections.items()
    }
    params = {
        "quiz_id": quiz.id,
        "rtol": plan.rtol,
        "follow_through": plan.follow_through or quiz.follow_through,
        "dropped": sorted(plan.dropped),
        "corrections": {
            old: [new.id, stored_variants.digest_of(new.source)] for old, new in corrected.items()
        },
        "points": {str(item.id): plan.points.get(item.id, item.points) for item in quiz.items},
        "comment": validation.paragraph(plan.comment, "comment", "The comment"),
        "dry_run": dry_run,
    }
    with writing(session):
        stored_variants.keep_sources(session, (template.source for template in corrected.values()))
        return _enqueue(session, actor, quiz, params)


def apply(session: Session, actor: User, dry_run: Job) -> Job:
    """Do for real exactly what a dry run tried."""
    quiz = session.get(Quiz, dry_run.params["quiz_id"]) if dry_run.kind == KIND else None
    if not (quiz and dry_run.params["dry_run"] and dry_run.status == "done"):
        raise RefusedError("Only a finished dry run can be applied.")
    with writing(session):
        lock(session, quiz)
        if any(job.id > dry_run.id and not job.params["dry_run"] for job in history(session, quiz)):
            raise RefusedError("The quiz has been regraded since this dry run. Start a new one.")
        return _enqueue(session, actor, quiz, dry_run.params | {"dry_run": False})


def history(session: Session, quiz: Quiz) -> Sequence[Job]:
    its_own = (Job.kind == KIND) & (Job.params["quiz_id"].as_integer() == quiz.id)
    query = select(Job).where(Job.course_id == quiz.course_id, its_own).order_by(Job.id.desc())
    return session.scalars(query.execution_options(populate_existing=True)).all()


def outcomes(session: Session, job: Job, page: int = 1) -> paging.Page[RegradeOutcome]:
    """The students whose mark changes or who met a problem; problems, then the biggest losses, first."""
    change = func.coalesce(RegradeOutcome.new_score - RegradeOutcome.old_score, 0.0)
    query = select(RegradeOutcome).filter_by(job_id=job.id).options(joinedload(RegradeOutcome.user))
    return paging.page_of(
        session, query.order_by(RegradeOutcome.problem == "", change, RegradeOutcome.user_id), page
    )


def _template_ids(quiz: Quiz) -> list[str]:
    return list(dict.fromkeys(name for item in quiz.items for name in item.template_ids))


def _validate(quiz: Quiz, plan: Plan) -> None:
    quizzes.require_tolerance(plan.rtol)
    quizzes.require_follow_through(plan.follow_through or quiz.follow_through)
    for item_id, points in plan.points.items():
        quizzes.require_points(points, f"points-{quizzes.item_of(quiz, item_id).id}")
    known = _template_ids(quiz)
    for name in [*plan.dropped, *plan.corrections]:
        if name not in known:
            raise RefusedError(f"The quiz has no question {name[:100]!r}.")
    kept = {plan.corrections.get(name, name) for name in known if name not in plan.dropped}
    if both := sorted(kept & {plan.corrections.get(name, name) for name in plan.dropped}):
        raise RefusedError(
            f"{both[0][:100]!r} would be both dropped and kept. Choose another corrected copy."
        )
    if not kept:
        raise RefusedError("At least one question must stay in the quiz.")


def _enqueue(session: Session, actor: User, quiz: Quiz, params: Mapping[str, Any]) -> Job:
    if not params["dry_run"]:
        _change_quiz(session, quiz, params)
    title = f"{'Dry run of regrading' if params['dry_run'] else 'Regrade'} “{quiz.title}”"
    return jobs.enqueue(session, KIND, params, title=title, course_id=quiz.course_id, creator_id=actor.id)


def _change_quiz(session: Session, quiz: Quiz, params: Mapping[str, Any]) -> None:
    """Attempts begun from now on are drawn as the plan says."""
    lock(session, quiz)
    if any(job.status in jobs.UNFINISHED and not job.params["dry_run"] for job in history(session, quiz)):
        raise RefusedError("This quiz is being regraded. Wait until that has finished.")
    renamed = {old: new for old, (new, _) in params["corrections"].items()}
    quiz.rtol, quiz.dropped_templates = (
        params["rtol"],
        [renamed.get(name, name) for name in params["dropped"]],
    )
    quiz.follow_through = params.get("follow_through", quiz.follow_through)  # Jobs of 0.1.0 have none.
    for item in quiz.items:
        item.points = params["points"].get(str(item.id), item.points)
        item.template_ids = list(dict.fromkeys(renamed.get(name, name) for name in item.template_ids))
    rubrics.rename_templates(session, quiz, renamed)
    announcements.rename_templates(session, quiz, renamed)
    quizzes.total_points(quiz)
    quiz.revision += 1


@jobs.kind(KIND)
def _run(session: Session, job: jobs.Running) -> dict[str, int]:
    quiz = session.get(Quiz, job.params["quiz_id"])
    if quiz is None:
        raise RefusedError("The quiz has been deleted.")
    changes, actor = _changes(session, job.params), job.creator(session)
    students = scoring.students_with_attempts(session, quiz)
    for user_id, checkpoint in job.each(session, students):
        stored = False
        while not stored:  # Again if the student checked or submitted something meanwhile.
            remarking = Remarking(session, quiz, user_id, changes)
            with writing(session):
                stored = job.params["dry_run"] or remarking.store(actor, job.params["comment"])
                if stored:
                    _record(session, job, user_id, remarking)
                    checkpoint()
    return {"students": len(students)} | _tally(session, job.id)


def _changes(session: Session, params: Mapping[str, Any]) -> Changes:
    def pinned(template_id: str, digest: str) -> Template:
        return parse_template(template_id, session.get_one(TemplateVersion, digest).source)

    return Changes(
        rtol=params["rtol"],
        dropped=frozenset(params["dropped"]),
        templates={old: pinned(*new) for old, new in params["corrections"].items()},
        points={int(item_id): points for item_id, points in params["points"].items()},
        follow_through=params.get("follow_through"),
    )


def _record(session: Session, job: jobs.Running, user_id: int, remarking: Remarking) -> None:
    old, new, problem = remarking.old_score, remarking.new_score, remarking.problem
    if old != new or problem:
        session.add(
            RegradeOutcome(job_id=job.id, user_id=user_id, old_score=old, new_score=new, problem=problem)
        )


def _tally(session: Session, job_id: int) -> dict[str, int]:
    kinds = {
        "gained": RegradeOutcome.new_score > RegradeOutcome.old_score,
        "lost": RegradeOutcome.new_score < RegradeOutcome.old_score,
        "problems": RegradeOutcome.problem != "",
    }
    counts = select(*(func.count(case((test, 1))) for test in kinds.values())).where(
        RegradeOutcome.job_id == job_id
    )
    return dict(zip(kinds, session.execute(counts).one(), strict=True))
