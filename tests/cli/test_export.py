from unittest.mock import Mock

import pytest
from click.testing import CliRunner

from quizdsp.cli import main
from quizdsp.courses.planning import quizzes
from quizdsp.courses.results import overrides
from tests.exchange.lms.readers import read_canvas, read_moodle
from tests.exchange.templates import FRACTION


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fraction.toml").write_text(FRACTION)
    return lambda line: CliRunner().invoke(main, line.split())


def test_moodle_from_a_file_and_an_id(run, tmp_path):
    result = run("export moodle fraction.toml z/partial-fractions --count 3 --out bank.xml")
    assert len(read_moodle((tmp_path / "bank.xml").read_bytes())) == 6
    assert "z/partial-fractions, part (b), x: asked as values at stated points." in result.output
    assert "2 exported whole" in result.output


def test_qti_from_a_folder(run, tmp_path):
    run("export qti . --count 2 --points 3 --out bank.zip")
    (group,) = read_canvas((tmp_path / "bank.zip").read_bytes())
    assert (group.points, len(group.items)) == (3, 4)


def test_pdf_writes_the_set_and_never_loses_printed_versions(run, tmp_path):
    pytest.importorskip("typst", reason="needs the pdf extra")
    run("export pdf fraction.toml --count 2 --paper Letter --out exam.pdf")
    printed = (tmp_path / "exam-versions.json").read_bytes()
    assert [(tmp_path / f"exam{end}.pdf").read_bytes()[:4] for end in ("", "-key", "-solutions")] == [
        b"%PDF"
    ] * 3
    (tmp_path / "exam-answers.xlsx").write_bytes(b"typed in by hand")
    assert (
        "kept as exam-versions-old1.json" in run("export pdf fraction.toml --count 3 --out exam.pdf").output
    )
    assert (tmp_path / "exam-versions-old1.json").read_bytes() == printed
    assert (tmp_path / "exam-answers-old1.xlsx").read_bytes() == b"typed in by hand"


def test_a_quiz_and_its_grades_come_from_the_site(run, tmp_path, instance, session, build, monkeypatch):
    monkeypatch.setenv("QUIZDSP_DATABASE_URL", instance.database.url.render_as_string(hide_password=False))
    course, site = build.course(), f"--instance {instance.folder}"
    quiz = quizzes.create(session, course, "exam", title="Midterm")
    quizzes.add_item(session, quiz, ["sampling/aliasing", "z/partial-fractions"], count=2, points=3)
    run(f"export qti --quiz {quiz.id} {site} --out bank.zip")
    (group,) = read_canvas((tmp_path / "bank.zip").read_bytes())
    assert (group.picks, group.points) == (2, 3)
    assert "There is no quiz 99" in run(f"export qti --quiz 99 {site} --out bank.zip").output

    student = build.member(course)
    overrides.override_mark(session, build.member(course, "instructor"), quiz, student.id, 4.5, "Oral")
    run(f"export grades --course {course.id} --layout moodle {site} --out grades.csv")
    assert (tmp_path / "grades.csv").read_text(encoding="utf-8-sig").split()[-1] == f"{student.email},,4.5,75"
    left_out = run(f"export grades --course {course.id} --layout blackboard {site} --out grades.csv")
    assert f"{student.name} is left out" in left_out.output


def test_a_pdf_set_is_whole_even_if_nobody_reads_the_output(run, tmp_path, monkeypatch):
    pytest.importorskip("typst", reason="needs the pdf extra")
    monkeypatch.setattr("click.echo", Mock(side_effect=BrokenPipeError))
    run("export pdf fraction.toml --out exam.pdf")
    assert len(list(tmp_path.glob("exam*"))) == 5


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("export moodle --out a.xml", "Name some templates"),
        ("export moodle z/partial-fraction --out a.xml", "Unknown template"),
        ("export qti fraction.toml --out nowhere/a.zip", "There is no folder nowhere"),
        ("export qti fraction.toml --count 99999 --out a.zip", "from 1 to 20,000"),
        ("export qti fraction.toml --points nan --out a.zip", "--points"),
        ("export pdf fraction.toml --space nan --out a.pdf", "--space"),
        ("export qti --quiz 1 --out a.zip", "no quizdsp database"),
        ("export qti --quiz 1 --points 2 --out a.zip", "its own points"),
        ("export moodle fraction.toml --out fraction.toml", "template"),
    ],
)
def test_a_bad_request_writes_nothing(run, tmp_path, line, message):
    result = run(line)
    assert (result.exit_code > 0, message in result.output) == (True, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == [FRACTION]
