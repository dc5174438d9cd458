"""Other ways of writing each kind of answer, and what must hold for everything that can be read."""

import tomllib
from pathlib import Path

import pytest
from math_core import LatexToMathML

from quizdsp.answers import UnreadableAnswerError, Wording, check, read

VERDICTS = ("correct", "incorrect", "invalid")
PARTS = [
    part
    for name in ("spellings.toml", "on_paper.toml")
    for part in tomllib.loads(Path(__file__).with_name(name).read_text("utf-8"))["part"]
]


def setting_of(part):
    setting = {key: part[key] for key in ("variables", "unit", "form", "options", "start") if key in part}
    return setting | {
        "wording": Wording(**{key: tuple(words) for key, words in part.get("wording", {}).items()})
    }


def cases(*verdicts):
    return [
        pytest.param(
            part["kind"],
            part["reference"],
            setting_of(part),
            answer,
            verdict,
            id=f"{part['kind']} {answer!r}",
        )
        for part in PARTS
        for verdict in verdicts
        for answer in part.get(verdict, ())
    ]


ARGUMENTS = ("kind", "reference", "setting", "answer", "verdict")


@pytest.mark.parametrize(ARGUMENTS, cases("correct", "incorrect"))
def test_readable_answer(kind, reference, setting, answer, verdict):
    result = check(kind, reference, answer, **setting)
    assert result.verdict == verdict, result
    reading = read(kind, answer, **setting)
    assert reading.text == result.read_as
    typed_back = check(kind, reference, result.read_as, **setting | {"form": None})
    assert (typed_back.verdict, typed_back.score) == (verdict, result.score)
    assert "<math" in LatexToMathML().convert_with_local_state(reading.latex, displaystyle=False)


@pytest.mark.parametrize(ARGUMENTS, cases("invalid"))
def test_unreadable_answer_is_refused_without_the_reference(kind, reference, setting, answer, verdict):
    result = check(kind, reference, answer, **setting)
    assert (result.verdict, result.score, result.fault) == (verdict, 0, False), result
    with pytest.raises(UnreadableAnswerError) as refusal:
        read(kind, answer, **setting)
    assert str(refusal.value) == result.message
