import json
from pathlib import Path

import pytest

from quizdsp.answers import check

CASES = [
    json.loads(line)
    for path in sorted(Path(__file__).parent.glob("answer-cases*.jsonl"))
    for line in path.read_text("utf-8").splitlines()
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['kind']}: {case['why']}")
def test_case_gets_an_expected_verdict(case):
    result = check(**{key: value for key, value in case.items() if key not in ("expect", "why")})
    assert not result.fault
    assert result.verdict in case["expect"], result
