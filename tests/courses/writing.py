"""A template with a written part, and shorthand for handing it in."""

from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.isolation import trials
from quizdsp.courses.banks.previews import Tested
from quizdsp.courses.sitting import submission
from tests.courses.classroom import DOUBLE

# Of a question's points, x is worth a quarter. The rubric's lines are a third and two thirds of the rest.
EXPLAINED = (
    DOUBLE
    + """
[[part]]
name = "why"
ask = 'Why is it even?'
kind = "text"
weight = 3
answer = 'It is $2 \\cdot @{a}$, a multiple of two.'
rubric = [
  { name = "factor", text = 'Names the factor 2' },
  { name = "other", text = 'Gives @{a} as the other', points = 2 },
]
"""
)


def as_tested(name, source):
    """Ready to publish, without the time that a self-test takes."""
    return Tested(trials.summary_of(parse_template(name, source)), source)


def written_quiz(room, kind="exam", **settings):
    room.sources["t/why"] = EXPLAINED
    return room.quiz(kind, ["t/why"], **settings)


def hand_in(room, quiz, why="It has a factor of $2$.", student=None, times=2):
    """Gives the question, with x right unless `times` says otherwise."""
    attempt = room.start(quiz, student)
    (question,) = room.questions(attempt)
    room.type(question, times)
    room.type(question, why=why)
    submission.submit(room.session, attempt)
    return room.questions(attempt)[0]
