"""A question's pictures, from an upload to pages, versions, copies and exports."""

import base64
import io
import re
import zipfile

import pytest
from click.testing import CliRunner

from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.selftest import self_test
from quizdsp.cli import main
from quizdsp.courses.banks import previews, publishing, sharing
from quizdsp.courses.errors import RefusedError
from quizdsp.courses.planning import pictures, templates
from quizdsp.exchange import files, jobs, pools
from quizdsp.exchange.banks import transfer
from quizdsp.exchange.lms.platforms import export_bank
from quizdsp.exchange.paper.typesetting import PageSetup
from tests.courses.classroom import DOUBLE
from tests.courses.writing import as_tested
from tests.figures.uploads import opened, picture_file
from tests.web.questions import words_of

SOURCE = DOUBLE.replace("Double $@{a}$.", "Double $@{a}$. ![The signal x[n]](plot.png)").replace(
    "@{ stem([a, x]) }", "![The answer, drawn](key.png)"
)
RED, BLUE = picture_file(colour="red"), picture_file(colour="blue")


def colour_of(data):
    return opened(data).convert("RGB").getpixel((5, 5))


def embedded_colours(svgs):
    return [colour_of(base64.b64decode(data)) for data in re.findall(r"base64,([\w+/=]+)", "".join(svgs))]


def zipped(contents):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.fixture
def quiz(room, session):
    pictures.add(session, room.course.id, "plot.png", RED)
    pictures.add(session, room.course.id, "key.png", BLUE)
    publishing.store(session, room.instructor, room.course.id, as_tested("own/pictured", SOURCE))
    return room.quiz("exam", ["own/pictured"])


def test_only_who_is_shown_a_picture_can_fetch_it(room, quiz, client_for, build, api):
    attempt, student = room.start(quiz), client_for(room.student)
    page = student.get(f"/attempts/{attempt.id}").text
    (address,) = re.findall(r'<img src="(/pictures/[^"]+)"', page)
    assert 'alt="The signal x[n]"' in page and "plot.png" not in page
    assert colour_of(student.get(address).data) == (255, 0, 0)
    assert client_for(build.member(room.course)).get(address).status_code == 404
    assert student.get(address[:-4] + "AAAA").status_code == 404
    figures = api(room.student).get(f"/attempts/{attempt.id}")["questions"][0]["variant"]["figures"]
    assert embedded_colours(figure["svg"] for figure in figures) == [(255, 0, 0)]
    drawn = api(room.instructor).post(f"/courses/{room.course.id}/generate", {"template": "own/pictured"})
    assert len(embedded_colours(figure["svg"] for figure in drawn["figures"])) == 2


def test_a_picture_in_use_is_never_replaced_or_removed(room, session, quiz):
    course_id = room.course.id
    assert [pictures.add(session, course_id, "plot.png", data) for data in (RED, BLUE, BLUE)] == [
        "plot.png",
        "plot-2.png",
        "plot-2.png",
    ]
    publishing.store(session, None, course_id, as_tested("own/pictured", DOUBLE))
    with pytest.raises(RefusedError, match="shows this picture"):
        pictures.remove(session, course_id, "plot.png")
    pictures.remove(session, course_id, "plot-2.png")
    assert {row.name for row in pictures.of_course(session, course_id)} == {"plot.png", "key.png"}


def test_a_missing_picture_is_never_passed_over(room, session, client, sqlite_only):
    with pytest.raises(previews.BrokenError, match=r"line 3: The course has no picture `plot\.png`"):
        publishing.require_pictures(session, room.course.id, SOURCE)
    publishing.store(
        session, None, room.course.id, as_tested("own/old", SOURCE)
    )  # As an earlier release did.
    quiz = room.quiz("exam", ["own/old"])
    with pytest.raises(RefusedError, match=r"no picture `plot\.png`"):
        pools.of_quiz(session, quiz)
    page = client.log_in(room.student).get(f"/attempts/{room.start(quiz).id}")
    assert "A picture is missing: The signal x[n]" in words_of(page)


@pytest.mark.parametrize(
    ("placed", "cause"),
    [
        ("![](a.png)", "Describe"),
        ("![A](https://example.org/a.png)", "cannot be shown"),
        ("![A](a.svg)", "cannot be"),
    ],
)
def test_the_self_test_reports_what_students_would_not_see(placed, cause):
    report = self_test(parse_template("t", DOUBLE.replace("Double $", f"{placed} $")), 1, overall=False)
    assert not report.usable and cause in report.faults[0].cause


def test_a_copy_to_another_course_keeps_its_picture_despite_a_clash(room, session, build, quiz, client):
    other = build.course()
    teacher = build.member(other, "instructor")
    pictures.add(session, other.id, "plot.png", BLUE)
    sharing.share(session, room.instructor, room.course, sharing.Audience(everyone=True))
    sample = f"/courses/{other.id}/bank/question?template=own/pictured&lender={room.course.id}"
    address = re.search(r'<img src="(/pictures/[^"]+)"', client.log_in(teacher).get(sample).text)[1]
    assert colour_of(client.get(address).data) == (255, 0, 0)
    sharing.copy(session, teacher, other.id, room.course.id, None)
    assert "](plot-2.png)" in templates.resolve(session, other.id, "own/pictured").source
    assert colour_of(pictures.find(session, other.id, "plot-2.png").data) == (255, 0, 0)


def test_a_zip_brings_its_pictures_in_and_out(room, session, sqlite_only):
    def imported(data):
        job = transfer.request_import(session, room.instructor, room.course.id, [("bank.zip", data)])
        room.run_jobs()
        return [(outcome["path"], outcome["status"]) for outcome in job.state["outcomes"]]

    source = SOURCE.replace("plot.png", "../figures/My plot (1).JPG")
    contents = {
        "bank/z/q.toml": source,
        "bank/figures/My plot (1).JPG": picture_file("JPEG"),
        "bank/z/key.png": BLUE,
    }
    upload = zipped(contents | {"bank/z/lacking.toml": SOURCE})
    assert imported(upload) == [("z/lacking.toml", "draft"), ("z/q.toml", "new")]
    exported = transfer.export(session, room.course.id)
    assert zipfile.ZipFile(io.BytesIO(exported)).namelist() == ["z/q.toml", "z/My-plot-1.JPG", "z/key.png"]
    assert imported(exported) == imported(zipped(contents)) == [("z/q.toml", "unchanged")]


def test_an_lms_export_holds_the_pictures(room, session, quiz, sqlite_only):
    data, _ = export_bank("qti", "Bank", pools.of_quiz(session, quiz), 2, 0)
    package = zipfile.ZipFile(io.BytesIO(data))
    svgs = [package.read(name).decode() for name in package.namelist() if name.endswith(".svg")]
    assert set(embedded_colours(svgs)) == {(255, 0, 0), (0, 0, 255)}


def test_paper_prints_the_picture_but_its_versions_file_does_not_repeat_it(room, session, quiz, sqlite_only):
    from tests.exchange.paper.pdfs import pages_of

    job = jobs.request_paper(session, room.instructor, quiz, 1, PageSetup())
    room.run_jobs()
    outputs = {output.name: output.data for output in files.outputs_of(session, job.id)}
    (paper,) = (data for name, data in outputs.items() if re.search(r"-X\w{6}\.pdf", name))
    assert [colour_of(image.data) for image in pages_of(paper)[0].images] == [(255, 0, 0)]
    assert not any(b"base64" in data for name, data in outputs.items() if name.endswith(".json"))


def test_commands_find_pictures_beside_the_template(tmp_path):
    (path := tmp_path / "q.toml").write_text(SOURCE)
    (tmp_path / "plot.png").write_bytes(RED)
    lacking = CliRunner().invoke(main, ["bank", "test", str(path)])
    assert lacking.exit_code == 1 and "line 4: There is no picture 'key.png'" in lacking.output
    (tmp_path / "key.png").write_bytes(BLUE)
    drawn = CliRunner().invoke(main, ["generate", "--json", str(tmp_path)])
    assert embedded_colours([drawn.output]) == [(255, 0, 0), (0, 0, 255)]
