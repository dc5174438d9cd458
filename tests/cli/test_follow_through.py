"""The follow-through rule on the command line and in the API."""

import json

import pytest
from click.testing import CliRunner

from quizdsp.cli import main
from quizdsp.courses.results import gradebook
from quizdsp.exchange.paper.versions import Exam, draw_versions
from tests.exchange.templates import fraction, pools

INVENTED = {
    "template": "z/partial-fractions",
    "seed": 7,
    "answers": {"A": "0.7", "x": "(0.7(-0.5)^n + 0.3(0.1)^n) u[n]"},
}


@pytest.mark.parametrize(
    ("rule", "expected"),
    [(None, ("incorrect", True)), ("always", ("correct", False)), ("never", ("incorrect", False))],
)
def test_the_command_and_the_api_take_a_rule(api, sqlite_only, rule, expected):
    options, chosen = (["--follow-through", rule], {"follow_through": rule}) if rule else ([], {})
    printed = CliRunner().invoke(main, ["grade", *options], input=json.dumps(INVENTED)).stdout
    for graded in (json.loads(printed), api().post("/grade", INVENTED | chosen)):
        assert (graded["parts"]["x"]["verdict"], graded["parts"]["x"]["consistent"]) == expected


def test_a_sheet_is_graded_by_the_rule_asked_for_or_else_by_its_quizs(
    instance, session, build, tmp_path, monkeypatch
):
    monkeypatch.setenv("QUIZDSP_DATABASE_URL", instance.database.url.render_as_string(hide_password=False))
    monkeypatch.chdir(tmp_path)
    course = build.course()
    student, quiz = build.member(course), build.quiz(course, follow_through="always")
    (tmp_path / "versions.json").write_bytes(
        Exam("Midterm", draw_versions(pools(fraction()), 1, 0)).to_bytes()
    )
    (tmp_path / "sheet.csv").write_text(f"Student,Version,1a,1b\n{student.login},1,7,14")

    def run(*options):
        return CliRunner().invoke(main, ["grade-sheet", "versions.json", "sheet.csv", *options])

    in_quiz = ("--quiz", str(quiz.id), "--instance", str(instance.folder))
    results = [run(), run("--follow-through", "always"), run(*in_quiz)]
    assert [result.stdout.splitlines()[1].split(",")[2] for result in results] == ["0", "0.5", "0.5"]
    assert "1b “14”: This step is right" in results[0].stderr
    assert gradebook.table(session, course).rows[0].scores == {quiz.id: 0.5}
    assert "rule is always" in run(*in_quiz, "--follow-through", "never").stderr
