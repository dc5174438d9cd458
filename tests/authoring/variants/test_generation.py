import json
from collections import Counter
from hashlib import blake2b

import pytest
from scipy import stats

from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.variants.generation import draw_variant, rebuild_variant
from quizdsp.authoring.variants.variant import Variant
from tests.authoring.sources import part, template, variant

OPTIONS = "options = { a = 'Apple', b = 'Bean', c = 'Corn', d = 'Date' }"


def test_draw_is_the_documented_hash_and_so_the_same_everywhere():
    digest = blake2b(b"7/0/a#1", digest_size=16).digest()
    assert variant(draw="a = 'integer(0, 999)'", seed=7).values == {"a": int.from_bytes(digest) % 1000}


def test_draws_are_even_and_on_their_grid():
    drawn = template(draw="a = 'nonzero(-0.3, 0.3, step=0.1)'")
    counts = Counter(draw_variant(drawn, seed).values["a"] for seed in range(600))
    assert sorted(counts) == [-0.3, -0.2, -0.1, 0.1, 0.2, 0.3]
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


def test_conditions_hold_and_an_undefined_one_draws_again():
    drawn = template(top="require = ['1/a > 0']", draw="a = 'integer(-2, 2)'")
    assert {draw_variant(drawn, seed).values["a"] for seed in range(30)} == {1, 2}


def test_impossible_condition_is_named():
    with pytest.raises(TemplateError, match=r"line 2: No draw meets .* `a > 5`"):
        variant(top="require = ['a > 5']", draw="a = 'integer(1, 2)'")


@pytest.mark.parametrize(
    ("kind", "answer", "reference"),
    [
        ("number", "1/3", "0.333333333333"),
        ("integer", "2.0^10", "1024"),
        ("complex", "exp(-j*pi/2)", "-j"),
        ("sequence", "[1, 2 - 2*j]", "[1, 2-2*j]"),
        ("signal", "signal([4], 2)", "{^0, 0, 4}"),
        ("set", "[2, -1]", "{-1, 2}"),
        ("roc", "roc(0, inf, origin=false)", "|z|>0"),
        ("roc", "roc(0, inf, infinity=false)", "|z|<inf"),
        ("roc", "roc(0, inf)", "all z"),
        ("roc", "roc(-1, 2, s)", "-1<Re(s)<2"),
    ],
)
def test_reference_is_text_that_a_student_could_type(kind, answer, reference):
    assert variant(part(answer=answer, kind=kind)).parts[0].reference == reference


def test_options_are_shuffled_and_the_key_moves_with_them():
    parts = [
        variant(part(answer='"c"', kind="choice", extra=OPTIONS), seed=seed).parts[0] for seed in range(40)
    ]
    assert {drawn.reference for drawn in parts} == set("ABCD")
    assert {option.text for drawn in parts for option in drawn.options if option.key == drawn.reference} == {
        "Corn"
    }


def test_mistake_that_is_right_undefined_or_repeated_is_left_out():
    mistakes = ", ".join(f"{{ answer = '{text}', feedback = 'No' }}" for text in ("4/2", "1/0", "3", "6/2"))
    (drawn,) = variant(part(answer="2", extra=f"mistakes = [{mistakes}]")).parts
    assert [(mistake.name, mistake.answer) for mistake in drawn.mistakes] == [("mistake-3", "3")]


def test_stored_variant_comes_back_whole():
    draw = "x = 'signal([integer(1, 9), j], -1)'"
    drawn = variant(part(answer='["a"]', kind="choice", extra=OPTIONS), prompt="@{stem([1])}", draw=draw)
    restored = Variant.from_json(json.loads(json.dumps(drawn.to_json())), drawn.source)
    assert restored == drawn
    assert (
        rebuild_variant(template(part("q", "x[0]", "complex"), draw=draw), restored).parts[0].reference == "j"
    )


def test_rebuild_keeps_the_values_and_letters_that_the_student_saw():
    old = variant(part(answer="a"), part("pick", '"a"', "choice", OPTIONS), draw="a = 'integer(1, 9)'")
    more = OPTIONS.replace("{", "{ aa = 'New',")
    newer = template(part(answer="2*a"), part("pick", '"b"', "choice", more), draw="a = 'integer(100, 200)'")
    rebuilt = rebuild_variant(newer, old)
    assert rebuilt.parts[0].reference == str(2 * old.values["a"])
    assert rebuilt.parts[1].options[:4] == old.parts[1].options


def test_rebuild_refuses_a_version_that_needs_another_draw():
    with pytest.raises(TemplateError, match="draws 'b'"):
        rebuild_variant(template(draw="b = 'integer(1, 9)'"), variant(draw="a = 'integer(1, 9)'"))
