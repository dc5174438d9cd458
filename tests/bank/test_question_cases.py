"""Whole questions, each with the verdicts that one of its parts may get."""

import json
from pathlib import Path

import pytest

import quizdsp

CASES = [
    json.loads(line)
    for line in Path(__file__).with_name("question-cases.jsonl").read_text("utf-8").splitlines()
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['template']}-{case['part']}")
def test_part_gets_an_acceptable_verdict(case):
    graded = quizdsp.grade(quizdsp.generate(case["template"], case["seed"]), case["answers"]).parts[
        case["part"]
    ]
    assert graded.verdict in case["expect"], case["why"]
    assert graded.consistent == case["why"].startswith("an invented")
    assert not graded.fault
