import pytest
from click.testing import CliRunner

from quizdsp.cli import main
from quizdsp.courses.results import gradebook
from quizdsp.exchange.paper.versions import Exam, draw_versions
from tests.exchange.templates import fraction, pools


@pytest.fixture
def grade(tmp_path, monkeypatch):
    """Grades one student's script of version 2. `{k}` in an answer is that version's number."""
    monkeypatch.chdir(tmp_path)
    exam = Exam("Midterm", draw_versions(pools(fraction()), 2, 0))
    (tmp_path / "exam-versions.json").write_bytes(exam.to_bytes())

    def run(student, answers, *options):
        cells = answers.format(k=exam.versions[1][0].variant.values["k"])
        (tmp_path / "answers.csv").write_text(f"Student,Version,1a,1b\n{student},2,{cells}")
        return CliRunner().invoke(main, ["grade-sheet", "exam-versions.json", "answers.csv", *options])

    return run


def test_marks_go_to_standard_output_and_doubts_to_standard_error(grade):
    result = grade("007", "1/{k},2-Jan")
    assert result.stdout.splitlines()[1].startswith("007,2,0.5,1,0.5,,")
    assert "Row 2, 007, 1b “2-Jan”: The spreadsheet has turned" in result.stderr


def test_marks_go_to_a_file_but_never_over_the_answers(grade, tmp_path):
    grade("007", "1/{k},2/{k}", "--out", "marks.csv")
    assert (tmp_path / "marks.csv").read_text(encoding="utf-8-sig").splitlines()[1] == "007,2,1,1,0.5,0.5,"
    assert "overwrite" in grade("007", "1,1", "--out", "answers.csv").stderr


def test_marks_go_into_the_gradebook(grade, instance, session, build, monkeypatch):
    monkeypatch.setenv("QUIZDSP_DATABASE_URL", instance.database.url.render_as_string(hide_password=False))
    course = build.course()
    student, quiz = build.member(course), build.quiz(course)
    options = ("--quiz", str(quiz.id), "--instance", str(instance.folder))
    assert "no student in this course" in grade("nobody", "1,1", *options).stderr
    assert grade(student.login, "1/{k},9", *options).exit_code == 0
    assert gradebook.table(session, course).rows[0].scores == {quiz.id: 0.5}
