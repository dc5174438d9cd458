import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

import quizdsp
from quizdsp.cli import main
from tests.authoring.sources import part, source

TEMPLATE = "z/partial-fractions"
CHECK = {"kind": "number", "reference": "-0.5", "answer": "−½", "why": "ignored"}


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, arguments, input=stdin, catch_exceptions=False)


def replies(result):
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_load_nothing_heavy(flag):
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "quizdsp", flag], capture_output=True, text=True
    )
    assert result.returncode == 0
    assert "quizdsp" in result.stdout
    assert not [name for name in ("numpy", "sympy", "flask", "sqlalchemy") if name in result.stderr]


def test_every_listed_command_exists():
    for name in main.list_commands(None):
        assert run(name, "--help").exit_code == 0


@pytest.mark.parametrize(
    "bad",
    [
        "{",
        "[1]",
        "[" * 100_000,
        '"' + "x" * 2**21 + '"',
        json.dumps(CHECK | {"kind": "vector"}),
        json.dumps(CHECK | {"reference": "(("}),
        json.dumps(CHECK | {"rtol": "tight"}),
        json.dumps(CHECK | {"rtol": -1}),
        json.dumps(CHECK | {"answer": ["1"]}),
        json.dumps({"kind": "number"}),
    ],
    ids=lambda line: line[-30:],
)
def test_bad_line_gets_an_error_and_the_batch_goes_on(bad):
    first, second = replies(run("check", stdin=f"{bad}\n\n{json.dumps(CHECK)}\n"))
    assert first["error"]
    assert (second["verdict"], second["score"]) == ("correct", 1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_lines_saved_on_windows_read_the_same(encoding):
    lines = (json.dumps(CHECK, ensure_ascii=False) + "\r\n") * 2
    assert [reply["verdict"] for reply in replies(run("check", stdin=lines.encode(encoding)))] == [
        "correct"
    ] * 2


def test_check_takes_the_start_of_a_sequence():
    marked = {"kind": "sequence", "reference": "[1, 2, 3]", "answer": "{1, ^2, 3}"}
    lines = "\n".join(json.dumps(marked | {"start": start}) for start in (-1, 0, None))
    verdicts = [reply["verdict"] for reply in replies(run("check", stdin=lines))]
    assert verdicts == ["correct", "invalid", "invalid"]


def test_generated_keys_score_full_marks():
    variants = replies(run("generate", TEMPLATE, "--seed", "5", "--count", "2", "--json"))
    assert [variant["seed"] for variant in variants] == [5, 6]
    assert variants[0]["prompt"] == quizdsp.generate(TEMPLATE, 5).prompt
    lines = [
        json.dumps(variant | {"answers": {part["name"]: part["reference"] for part in variant["parts"]}})
        for variant in variants
    ]
    unknown = json.dumps({"template": "z/nope", "seed": 0, "answers": {}})
    *marks, error = replies(run("grade", stdin="\n".join([*lines, unknown])))
    assert [(mark["score"], mark["parts"]["x"]["follow_through"]) for mark in marks] == [(1, False)] * 2
    assert "Unknown template" in error["error"]


def test_question_without_its_key_holds_no_reference():
    reference = quizdsp.generate(TEMPLATE, 0).parts[1].reference
    assert reference in run("generate", TEMPLATE).stdout
    assert reference not in run("generate", TEMPLATE, "--no-key").stdout


def test_bank_list():
    listed = {entry["id"]: entry for entry in replies(run("bank", "list", "--json"))}
    assert listed[TEMPLATE]["topic"] == "z"
    assert set(listed[TEMPLATE]) == {"id", "title", "topic", "covers", "difficulty", "written"}


def test_bank_test_reports_every_broken_file_of_a_folder(tmp_path):
    (tmp_path / "a.toml").write_text("title = ")
    (tmp_path / "b.toml").write_text(source(part(answer="1/0")))
    result = run("bank", "test", TEMPLATE, str(tmp_path), "--seeds", "3", "--jobs", "1")
    assert result.exit_code == 1
    assert "a: fault: line 1: This is not valid TOML" in result.stdout
    assert "b: fault: line 12, seed 0: In `1/0`: Division by zero." in result.stdout
    assert "1 clean, 2 with faults" in result.stdout


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("z/partial-fraction", f"Did you mean '{TEMPLATE}'"),
        ("broken.toml", "line 1"),
        ("absent.toml", "Cannot read"),
    ],
)
def test_unknown_or_broken_template_gives_one_line(tmp_path, monkeypatch, name, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "broken.toml").write_text("title = ")
    result = run("generate", name)
    assert result.exit_code == 1
    (line,) = result.output.splitlines()
    assert cause in line
