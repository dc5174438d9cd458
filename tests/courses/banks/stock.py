"""Filling a bank without the cost of the self-test."""

from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.isolation import trials
from quizdsp.courses.banks import publishing


def stock(session, course, name, source):
    summary = trials.summary_of(parse_template(name, source))
    return publishing.store(session, None, course.id, publishing.Tested(summary, source))
