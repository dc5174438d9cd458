"""Setting the same mark by hand for many students, or excusing them.

The first few are done at once. Each function returns the job that does the rest, if there are more.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy.orm import Session

from quizdsp.courses.background import jobs
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.marks import scoring
from quizdsp.courses.results import overrides
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.quizzes import Quiz

# With more, saves would wait too long.
_DONE_AT_ONCE = 30


def override_marks(
    session: Session, actor: User, quiz: Quiz, user_ids: Sequence[int], points: float | None, comment: str
) -> Job | None:
    return _begin(session, actor, quiz, sorted(user_ids), {"points": points, "comment": comment})


def excuse(session: Session, actor: User, quiz: Quiz, user_ids: Sequence[int], reason: str) -> Job | None:
    return _begin(session, actor, quiz, sorted(user_ids), {"excused": True, "comment": reason})


def _begin(
    session: Session, actor: User, quiz: Quiz, students: Sequence[int], change: Mapping[str, Any]
) -> Job | None:
    with writing(session):
        for user_id in students[:_DONE_AT_ONCE]:
            _apply(session, actor, quiz, user_id, change)
        if not (rest := students[_DONE_AT_ONCE:]):
            return None
        params = {"quiz_id": quiz.id, "students": rest, "change": change}
        title = f"Change marks for “{quiz.title}”"
        return jobs.enqueue(
            session, "override", params, title=title, course_id=quiz.course_id, creator_id=actor.id
        )


@jobs.kind("override")
def _finish(session: Session, job: jobs.Running) -> None:
    quiz, actor = session.get_one(Quiz, job.params["quiz_id"]), job.creator(session)
    if actor is None:
        raise RefusedError("The account that was changing these marks has been deleted.")
    for user_id, checkpoint in job.each(session, job.params["students"]):
        with writing(session):
            if session.get(User, user_id):  # Not deleted meanwhile.
                _apply(session, actor, quiz, user_id, job.params["change"])
            checkpoint()


def _apply(session: Session, actor: User, quiz: Quiz, user_id: int, change: Mapping[str, Any]) -> None:
    if "excused" in change:
        bonus = scoring.locked_mark(session, quiz, user_id).bonus
        overrides.adjust_mark(session, actor, quiz, user_id, bonus=bonus, **change)
    else:
        overrides.override_mark(session, actor, quiz, user_id, **change)
