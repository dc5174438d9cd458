"""A job that reads a course's roster and gradebook columns from its platform, a page at a time."""

from collections import Counter
from typing import Any

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from quizdsp.courses.background import jobs
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import passback
from quizdsp.courses.people import former_members
from quizdsp.exchange.lti import comparing, contexts, messages, people, services, transport
from quizdsp.exchange.lti.deep_linking import RESOURCE_PREFIX
from quizdsp.store.database import lock, writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.lti import LtiColumn, LtiContext
from quizdsp.store.models.quizzes import Quiz

KIND = "lti-sync"
MAX_PAGES = services.MAX_PAGES
PAGE_SIZE = 100
# SQLite has one writer, and a class may be waiting to save.
_MEMBERS_PER_WRITE = 10
_MEMBERS = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"
_COLUMNS = "application/vnd.ims.lis.v2.lineitemcontainer+json"


def latest(session: Session, context: LtiContext) -> Job | None:
    return next(iter(jobs.of_course(session, context.course_id, KIND, limit=1)), None)


def is_offered(context: LtiContext) -> bool:
    return bool(context.members_url or (context.columns_url and context.columns_scope))


def request(session: Session, actor: User, context: LtiContext, *, remove: bool = False) -> Job:
    """With `remove`, students whom the platform no longer lists leave the course."""
    if not is_offered(context):
        raise RefusedError("The LMS shares neither its roster nor its gradebook columns with this tool.")
    with writing(session):
        lock(session, context.course)
        if (job := latest(session, context)) and job.status in jobs.UNFINISHED:
            raise RefusedError("A sync is under way already.")
        title = f"Sync with {context.platform.name}"
        return jobs.enqueue(
            session, KIND, {"remove": remove}, title=title, course_id=context.course_id, creator_id=actor.id
        )


@jobs.kind(KIND)
def _sync(session: Session, job: jobs.Running) -> dict[str, Any]:
    context = contexts.of_course(session, job.course_id or 0)
    if not (context and context.platform.enabled):
        raise RefusedError("The course is no longer connected, or its LMS is switched off.")
    result = _sync_members(session, job, context) if context.members_url else {}
    if context.columns_url and context.columns_scope:
        result["columns"] = _sync_columns(session, context)
    comparing.compare_course(session, context)
    return result


def _sync_members(session: Session, job: jobs.Running, context: LtiContext) -> dict[str, int]:
    first = transport.with_query(context.members_url, f"limit={PAGE_SIZE}")
    # Only those who were here before the first page was read can be missing from the roster.
    state = job.state or {"url": first, "unseen": _connected_students(session, context), "counts": {}}
    unseen, counts = set(state["unseen"]), Counter(state["counts"])
    for page, following in services.pages(
        session, context.platform, messages.MEMBERS_SCOPE, state["url"], _MEMBERS
    ):
        members = services.entries(page.get("members") if isinstance(page, dict) else None)
        for start in range(0, len(members), _MEMBERS_PER_WRITE):
            with writing(session):
                lock(session, context.course)
                for member in members[start : start + _MEMBERS_PER_WRITE]:
                    counts[_take_in(session, context, messages.read_member(member), unseen)] += 1
        progress = {"url": following, "unseen": sorted(unseen), "counts": dict(counts)}
        job.checkpoint(session, progress, counts.total(), counts.total() + (PAGE_SIZE if following else 0))
    # A roster without even its instructor is the platform's fault, not everyone's departure.
    removed = _remove(session, context, unseen) if job.params["remove"] and counts["enrolled"] else 0
    return {"enrolled": 0, **counts, "removed": removed, "unlisted": len(unseen) - removed}


def _take_in(session: Session, context: LtiContext, person: messages.Person | None, unseen: set[int]) -> str:
    if person is None or person.role is None:
        return "skipped"
    user = people.account_of(session, context.platform, person.subject)
    if user is None and (lookalike := people.lookalike(session, context.platform, person)):
        people.suggest(session, context, lookalike, person)
        return "waiting"
    user = user or people.create_account(session, context.platform, person)
    people.enrol(session, context.course, user, person)
    unseen.discard(user.id)
    return "enrolled"


def _connected_students(session: Session, context: LtiContext) -> list[int]:
    students = select(User.id).join(Membership).filter_by(course_id=context.course_id, role="student")
    return list(session.scalars(students.where(people.is_connected(context.platform_id))))


def _remove(session: Session, context: LtiContext, user_ids: set[int]) -> int:
    """Their work is kept. Nobody is removed in the middle of an attempt."""
    its_quizzes = select(Quiz.id).filter_by(course_id=context.course_id)
    working = exists().where(
        Attempt.user_id == Membership.user_id,
        Attempt.quiz_id.in_(its_quizzes),
        Attempt.submitted_at.is_(None),
    )
    students = (Membership.role == "student") & Membership.user_id.in_(user_ids)
    return former_members.remove(session, context.course_id, students, ~working)


def _sync_columns(session: Session, context: LtiContext) -> int:
    """Find the columns of links that nobody has opened. What a launch said of a column stands."""
    known = set(session.scalars(select(LtiColumn.url).filter_by(course_id=context.course_id)))
    found = 0
    for page, _ in services.pages(
        session, context.platform, context.columns_scope, context.columns_url, _COLUMNS
    ):
        for item in (entry for entry in services.entries(page) if isinstance(entry, dict)):
            url, resource = messages.text(item, "id"), messages.text(item, "resourceId")
            if url in known or not transport.origin_of(url) or not resource.startswith(RESOURCE_PREFIX):
                continue
            number = resource.removeprefix(RESOURCE_PREFIX)
            if quiz := contexts.quiz_numbered(session, context, number) or contexts.copy_of(
                session, context, number
            ):
                passback.add_column(session, quiz, url)
                found += 1
    return found
