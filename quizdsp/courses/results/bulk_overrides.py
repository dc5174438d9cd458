"""Setting the same mark by hand for many students."""

from collections.abc import Sequence

from sqlalchemy.orm import Session

from quizdsp.courses.background import jobs
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.results import overrides
from quizdsp.store.database import writing
from quizdsp.store.models.accounts import User
from quizdsp.store.models.jobs import Job
from quizdsp.store.models.quizzes import Quiz

# With more, saves would wait too long.
_SET_AT_ONCE = 30


def override_marks(
    session: Session, actor: User, quiz: Quiz, user_ids: Sequence[int], points: float | None, comment: str
) -> Job | None:
    """Set the first few marks now, and return the job that sets the rest, if there are more."""
    students = sorted(user_ids)
    with writing(session):
        for user_id in students[:_SET_AT_ONCE]:
            overrides.override_mark(session, actor, quiz, user_id, points, comment)
        if not (rest := students[_SET_AT_ONCE:]):
            return None
        params = {"quiz_id": quiz.id, "students": rest, "points": points, "comment": comment}
        title = f"Set marks for “{quiz.title}”"
        return jobs.enqueue(
            session, "override", params, title=title, course_id=quiz.course_id, creator_id=actor.id
        )


@jobs.kind("override")
def _override_each(session: Session, job: jobs.Running) -> None:
    quiz, actor = session.get_one(Quiz, job.params["quiz_id"]), job.creator(session)
    if actor is None:
        raise RefusedError("The account that was setting these marks has been deleted.")
    for user_id, checkpoint in job.each(session, job.params["students"]):
        with writing(session):
            if session.get(User, user_id):  # Not deleted meanwhile.
                overrides.override_mark(
                    session, actor, quiz, user_id, job.params["points"], job.params["comment"]
                )
            checkpoint()
