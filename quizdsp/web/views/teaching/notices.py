"""What several of the staff's forms must say after a change."""

from flask import flash

from quizdsp.courses.planning import extra_time
from quizdsp.store.models.quizzes import Quiz
from quizdsp.web.context import db
from quizdsp.web.templating import counted


def warn_of_ended_attempts(quiz: Quiz, user_id: int | None = None) -> None:
    if count := extra_time.count_ended_early(db(), quiz, user_id):
        flash(
            f"{counted(count, 'attempt')} at “{quiz.title}” had already run out, and more time does not "
            "reopen an attempt. Use Reopen on its page or, for a whole class, the quiz’s Exceptions tab.",
            "warning",
        )
