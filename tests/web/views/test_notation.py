import pytest

import quizdsp
from quizdsp.web.showing import questions

NOTATION = {"kind": "expression", "variables": ["z"], "unit": None, "form": None}


def preview(client, **changes):
    return client.post("/preview", json=NOTATION | {"text": "z/(z-1)"} | changes, csrf=False)


def test_a_preview_is_typeset_without_the_database(client, count_queries):
    with count_queries() as queries:
        reply = preview(client).json
    assert reply["readable"] and "<mfrac>" in reply["html"]
    assert not queries


def test_a_preview_knows_where_a_sequence_starts(client):
    replies = [preview(client, kind="sequence", text="1, ^2", start=start).json for start in (-1, 0)]
    assert [reply["readable"] for reply in replies] == [True, False]


@pytest.mark.parametrize(
    ("template", "name", "text"),
    [
        ("problems/rate-converter", "factors", "M = 3, L = 2"),
        ("analog/chebyshev-magnitude", "in_band", "|H|^2 = 0.5"),
    ],
)
def test_a_preview_knows_the_questions_own_labels(client, template, name, text):
    part = next(part for part in quizdsp.generate(template, 1).parts if part.name == name)
    assert preview(client, **questions.notation(part), text=text).json["readable"]
    assert not preview(client, kind=part.kind, text=text).json["readable"]


@pytest.mark.parametrize("text", ["<img src=x>", r"\text{<img>}", "(" * 100, "1" * 5000, "z\x00\ud800+"])
def test_unreadable_text_is_explained_and_stays_text(client, text):
    reply = preview(client, text=text).json
    assert not reply["readable"] and "<img" not in reply["html"]


@pytest.mark.parametrize(
    "changes",
    [
        {"kind": "poem"},
        {"kind": []},
        {"text": 1},
        {"variables": "z"},
        {"variables": [1]},
        {"variables": ["<b>"]},
        {"unit": {}},
        {"form": "polar"},
        {"form": ["polar"]},
        {"start": -1},
        {"labels": "abc"},
        {"items": [["a"]]},
        {"labels": ["x" * 200]},
        {"kind": "sequence", "start": "-1"},
    ],
)
def test_a_malformed_request_is_refused(client, changes):
    response = preview(client, **changes)
    assert response.status_code == 400 and response.json["error"]
