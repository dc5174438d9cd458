"""Every built-in template, exported and read back. The grader is the judge of each field."""

import cmath
import itertools
import re

import pytest

from quizdsp.answers import check, prepare
from quizdsp.exchange.dealing import Pool
from quizdsp.exchange.lms import qti_items
from quizdsp.exchange.lms.banks import Bank, Group
from quizdsp.exchange.lms.converting import convert
from quizdsp.exchange.lms.moodle import moodle_xml
from quizdsp.exchange.lms.qti import qti_package
from tests.exchange.lms.readers import read_canvas, read_moodle
from tests.exchange.templates import bank

LEFT_OUT = {
    "text": "a person has to mark a written answer",
    "filter": "many designs are right, and an LMS cannot hold one to its specification",
}


@pytest.fixture(scope="module")
def questions():
    """With only what both platforms can hold."""
    return [qti_items.fit(convert(variant)) for variant in bank()]


@pytest.fixture(scope="module")
def groups(questions):
    return [
        Group(Pool(question.variant.template, ()), (question,)) for question in questions if question.fields
    ]


@pytest.fixture(scope="module")
def moodle(groups):
    return read_moodle(moodle_xml(Bank("Bank", groups)))


@pytest.fixture(scope="module")
def parts(groups, moodle):
    """Each exported part with its template's id and the fields that Moodle finds for it."""
    found = []
    for group, cloze in zip(groups, moodle, strict=True):
        fields = iter(cloze.fields)
        for converted in group.questions[0].parts:
            if taken := list(itertools.islice(fields, len(converted.fields))):
                found.append((group.pool.title, converted.part, taken))
        assert next(fields, None) is None
    return found


def values_of(fields, numbers):
    """Put the numbers together as the fields' labels tell a student to take them apart."""
    values = []
    for field, number in zip(fields, numbers, strict=True):
        label = field.before.rsplit("<p>", 1)[1].lower()
        if "imaginary part:" in label:
            values[-1] += number * 1j
        elif "angle:" in label:
            values[-1] *= cmath.exp(number * 1j)
        else:
            values.append(number)
    return values


def as_text(value):
    return f"({value.real:.15g} + ({value.imag:.15g})*j)" if value.imag else f"{value.real:.15g}"


def as_answer(part, fields, numbers):
    values = values_of(fields, numbers)
    if "How many" in fields[0].before.rsplit("<p>", 1)[1]:
        return "{}" if part.kind == "set" else "{0}"
    if part.kind == "signal":
        return " + ".join(
            f"({as_text(v)})*delta(n - ({n}))" for n, v in enumerate(values[1:], int(values[0]))
        )
    return f"[{', '.join(map(as_text, values))}]" if part.kind in ("sequence", "set") else as_text(values[0])


def extremes(fields):
    """The centre, and the two corners of what the fields accept."""
    ranges = [tuple(map(float, field.right[0].split(":"))) for field in fields]
    return [[centre + side * tolerance for centre, tolerance in ranges] for side in (0, -0.99999, 0.99999)]


def numeric(parts, *, expressions):
    return [
        (name, part, fields)
        for name, part, fields in parts
        if fields[0].kind == "NUMERICAL" and (part.kind == "expression") == expressions
    ]


def test_only_written_parts_and_designs_are_left_out(questions, moodle):
    for question in questions:
        for each in question.parts:
            reason = None if each.fields else each.note
            assert reason == LEFT_OUT.get(each.part.kind), (question.variant.template, each.part.name)
    gradable = [variant for variant in bank() if any(part.kind not in LEFT_OUT for part in variant.parts)]
    assert [cloze.name for cloze in moodle] == [f"{each.title} (seed {each.seed})" for each in gradable]


def test_whatever_moodle_accepts_is_right(parts):
    for name, part, fields in numeric(parts, expressions=False):
        settings = {"unit": part.unit, "rtol": part.rtol, "atol": part.atol}
        for numbers in extremes(fields):
            answer = as_answer(part, fields, numbers)
            assert check(part.kind, part.reference, answer, **settings).verdict == "correct", (name, answer)


def test_values_at_points_are_those_of_the_reference(parts):
    for name, part, fields in numeric(parts, expressions=True):
        labels = [field.before.rsplit("<p>", 1)[1] for field in fields]
        points = [re.findall(r"= (\S+)\\\)", label) for label in labels if "imaginary" not in label]
        for point, value in zip(points, values_of(fields, [field.value for field in fields]), strict=True):
            substituted = part.reference
            for variable, number in zip(part.variables, point, strict=True):
                substituted = re.sub(rf"\b{variable}\b", f"({number})", substituted)
            assert check("complex", substituted, as_text(value), rtol=1e-8, atol=1e-8).verdict == "correct", (
                name
            )


def test_right_answers_rounded_as_advised_pass_on_both_platforms(groups, moodle):
    for group, cloze in zip(read_canvas(qti_package(Bank("Bank", groups))), moodle, strict=True):
        for item, field in zip(group.items, cloze.fields, strict=True):
            assert cloze.solution and item.feedback["general_fb"]
            if field.kind != "NUMERICAL":
                keys = [re.search(r"[A-Z]", item.options[ident])[0] for ident in item.right]
                assert keys == [text[0] for text in field.right], cloze.name
                continue
            for text, judge, power in ((cloze.text, field, 0), (item.text, item, item.power)):
                advice = re.search(r"at least (\d+) significant", text)
                figures = int(advice[1]) if advice and not field.right[0].endswith(":0") else 17
                assert judge.accepts(f"{field.value * 10**power:.{figures}g}"), cloze.name


def test_a_choice_keeps_its_key(parts):
    for name, part, (field, *_) in parts:
        if part.kind == "choice":
            assert prepare(part.expected).check(", ".join(text[0] for text in field.right)).score == 1, name
        elif field.kind != "NUMERICAL":
            assert len(field.right) == 1
            assert len({alternative.text[3:] for alternative in field.alternatives}) == len(
                field.alternatives
            )
