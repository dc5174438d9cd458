import os

import pytest

import quizdsp
from quizdsp.authoring.catalog import builtin_ids
from tests.bank.oracle import assert_key_is, oracle_for, plain

SEEDS = int(os.environ.get("QUIZDSP_TEST_ORACLE_SEEDS", "20"))


@pytest.mark.parametrize("template_id", builtin_ids())
def test_key_agrees_with_an_independent_oracle(template_id):
    oracle = oracle_for(template_id)
    assert oracle, f"{template_id} has no oracle in tests/bank/oracles"
    for seed in range(SEEDS):
        variant = quizdsp.generate(template_id, seed)
        expected = oracle.solve(**{name: plain(value) for name, value in variant.values.items()})
        assert set(expected) == {part.name for part in variant.parts if part.kind != "text"}
        assert_key_is(variant, expected, oracle.rtol)
