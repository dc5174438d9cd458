"""Who may not be given a key just now, and which ways to one stay open."""

from collections.abc import Callable

from sqlalchemy import bindparam, exists, func, select
from sqlalchemy.orm import Session

from quizdsp.courses.errors import ForbiddenError
from quizdsp.courses.people import site
from quizdsp.courses.planning import templates
from quizdsp.courses.timing import release, secure_exams
from quizdsp.store.models.accounts import User
from quizdsp.store.models.attempts import Attempt
from quizdsp.store.models.courses import Membership
from quizdsp.store.models.quizzes import Extension, Quiz, QuizItem

_THEIRS = (Attempt.quiz_id == Quiz.id) & (Attempt.user_id == bindparam("user"))
_HANDED_IN = select(func.count(Attempt.submitted_at)).where(_THEIRS).scalar_subquery()
# A quiz that never closes is over for a student who has used all their attempts.
_NOT_DONE = (
    Quiz.closes_at.is_not(None)
    | Quiz.max_attempts.is_(None)
    | (Quiz.max_attempts + func.coalesce(Extension.attempts, 0) > _HANDED_IN)
)
_OPEN_ITEMS = (
    select(Quiz.title, (Quiz.kind == "exam") & ~exists().where(_THEIRS), QuizItem.template_ids)
    .select_from(Membership)
    .join(Quiz, Quiz.course_id == Membership.course_id)
    .join(QuizItem, QuizItem.quiz_id == Quiz.id)
    .outerjoin(Extension, (Extension.quiz_id == Quiz.id) & (Extension.user_id == Membership.user_id))
    .where(
        Membership.user_id == bindparam("user"), Membership.role == "student", secure_exams.IS_OPEN, _NOT_DONE
    )
)


def guard_for(session: Session, user: User | None) -> Callable[[str], None]:
    """A check that refuses the id of a template which is in a quiz that this student's class has open.

    Before they begin an exam it refuses every id, since the refusals would tell what is in it.
    """
    if user is None:
        return lambda _: None
    rows = session.execute(_OPEN_ITEMS, {"user": user.id, **secure_exams.moment()}).all()

    def require_open(template_id: str) -> None:
        for title, is_unseen_exam, template_ids in rows:
            if is_unseen_exam or template_id in template_ids:
                raise ForbiddenError(f"This is closed to you while “{title}” is open.")

    return require_open


def staying_open(session: Session, quiz: Quiz) -> list[str]:
    """In sentences for its instructor: how a student could still come by a key while the quiz is open."""
    ids = {template_id for item in quiz.items for template_id in item.template_ids}
    public = sum(map(templates.is_builtin, ids))
    settings, ways = site.load(session), []
    ways.append(
        "The built-in bank is public: anyone can run their own copy of quizdsp and read its keys. "
        f"Templates here that come from it: {public} of {len(ids)}."
    )
    if public and quiz.secure:
        ways.append("Students of the site's other courses can still practise, and read worked solutions.")
    elif public:
        when = "before they start and after they hand in" if quiz.kind == "exam" else "meanwhile"
        ways.append(f"Students can practise the built-in questions, with worked solutions, {when}.")
        if settings.guest_practice:
            ways.append("Anyone can practise them, or draw their keys from the API, without logging in.")
    if not quiz.secure and (settings.open_sign_up or quiz.course.join_code):
        ways.append("A student can make a second account, to which nothing is closed.")
    if quiz.secure:
        ways.append("Other quizzes and earlier work are closed to a student only during their own attempt.")
    if quiz.show_solutions in release.EARLY:
        ways.append("Those who finish first see solutions while others are still working.")
    if not quiz.allowed_networks:
        ways.append(
            "It can be taken from anywhere" + (", by whoever has the code." if quiz.access_code else ".")
        )
    return [*ways, "The site does not lock the browser, or check who is typing."]
