from click.testing import CliRunner

from quizdsp.cli import main
from tests.exchange.scans.hall import Hall, as_file


def test_a_folder_of_scans_reaches_the_gradebook(room, instance, tmp_path, monkeypatch, sqlite_only):
    monkeypatch.setenv("QUIZDSP_DATABASE_URL", instance.database.url.render_as_string(hide_password=False))
    hall, folder, versions = (
        Hall(room, tmp_path, adopted=False),
        tmp_path / "scans",
        tmp_path / "versions.json",
    )
    folder.mkdir()
    for number, page in enumerate([*hall.script("555"), hall.script("42", version=2)[0]]):
        (folder / f"{number}.jpg").write_bytes(as_file(page))
    (folder / "notes.txt").write_text("Room 4")

    def scan(layout):
        versions.write_bytes(hall.exam.to_bytes(layout))
        options = ["--quiz", hall.quiz.id, "--versions", versions, "--instance", instance.folder]
        return CliRunner().invoke(main, list(map(str, ["scan", folder, *options])))

    assert "Grade them with `quizdsp grade-sheet`" in scan(None).stderr
    result = scan(hall.layout)
    assert result.stdout.splitlines() == [
        "Version 2: Nobody on the roster has the number 42. Missing: page 2.",
        "New pages: 3. Already here: 0. Scripts entered: 1.",
    ]
    assert result.exit_code == 1 and "notes.txt: This is not a PDF" in result.stderr
    assert hall.marks == [None, None, 0.5]
