"""Where other features plug in. A listener runs inside the transaction that made the change."""

from collections.abc import Callable, Sequence
from typing import Generic, ParamSpec

from sqlalchemy.orm import Session

from quizdsp import registry
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt, Question, Try
from quizdsp.store.models.quizzes import Quiz

_Arguments = ParamSpec("_Arguments")


class Hook(Generic[_Arguments]):
    def __init__(self) -> None:
        self._listeners: list[Callable[_Arguments, None]] = []

    def connect(self, listener: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
        self._listeners.append(listener)
        return listener

    def disconnect(self, listener: Callable[_Arguments, None]) -> None:
        self._listeners.remove(listener)

    def fire(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> None:
        registry.load(registry.LISTENERS)
        for listener in self._listeners:
            listener(*args, **kwargs)


# With the student's id and new score. Both hooks also fire for marks that are not yet released.
mark_changed: Hook[[Session, Quiz, int, float | None]] = Hook()
# A check gathers its transaction before it takes any lock, so listeners to this write with `write_along`.
question_graded: Hook[[Session, Question, Try]] = Hook()
solution_revealed: Hook[[Session, Question]] = Hook()
# Practice or a mock exam has been handed in and graded. With all its questions.
practice_finished: Hook[[Session, Attempt, Sequence[Question]]] = Hook()
# With the guest, about to be deleted, and the account that takes over their history.
guest_adopted: Hook[[Session, User, User]] = Hook()
