import io
import re
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from quizdsp.authoring.catalog import find_templates
from quizdsp.authoring.errors import TemplateError
from quizdsp.authoring.format.folders import read_archive
from quizdsp.authoring.format.template import parse_template
from quizdsp.authoring.selftest import self_test
from quizdsp.cli import main
from tests.authoring.sources import part, source

GUIDE_TEXT = (Path(__file__).parents[3] / "docs/authoring.md").read_text("utf-8")
GUIDE = re.findall(r"```toml\n(.*?)```", GUIDE_TEXT, re.S)


@pytest.mark.parametrize("example", GUIDE)
def test_guide_example_passes_the_self_test(example):
    assert self_test(parse_template("example", example)).faults == ()


@pytest.mark.parametrize("command", re.findall(r"^quizdsp (.+)", GUIDE_TEXT, re.M))
def test_guide_command_works_on_its_first_example(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my-bank/z").mkdir(parents=True)
    for path in ("gain.toml", "my-bank/z/gain.toml"):
        Path(path).write_text(GUIDE[0], "utf-8")
    result = CliRunner().invoke(main, command.split())
    assert result.exit_code == 0, result.output
    written = result.stdout + "".join(path.read_text("utf-8") for path in tmp_path.glob("*.xml"))
    assert ("1 clean" if "bank test" in command else "DC gain") in written


def test_first_example_is_under_twenty_lines():
    assert len(GUIDE[0].splitlines()) < 20


@pytest.mark.parametrize(
    ("text", "marker", "cause"),
    [
        ("title = 'a'\nprompt = \"\\omega\"\n", "omega", "single quotes"),
        ('title = "a"\nprompt = "$\\frac12$"\n' + part(), "frac", "single quotes"),
        (source(top="topic = “z”"), "topic", "curly quotes"),
        (source(top="topic =\u00a0'z'"), "topic", "special space"),
        ("```toml\n" + source() + "```", "```toml", "Remove the ```"),
        (source(let="a = b + 1"), "a = b", "formulas in quotes"),
        (source(let="a = 2 * b"), "a = 2", "formula in quotes"),
        (source(top="solution = 'Parseval's rule'"), "Parseval", "apostrophe"),
        (source(top="solution = 'one\ntwo'"), "'one", "several lines"),
        (source(part(extra="hint = 'open\nweight = 2")), "'open", "Close its quotes"),
        (source(part(extra="hint = '''open\nweight = 2")), "'open", "never closed"),
        (source(part(extra="name = 'again'")), "again", "[[part]] line"),
        (source(top="dificulty = 2"), "dificulty", "Did you mean 'difficulty'"),
        (source(top="difficulty = 7"), "difficulty", "1, 2 or 3"),
        (source(part(kind="numbr")), "numbr", "Did you mean 'number'"),
        (source(part(), part("x", extra="weight = -1")), "weight", "from 0 to"),
        (source(part(), part("x", "ghost")), "ghost", "Unknown name"),
        (source(part(extra="[[part.mistakes]]\nanswer = 'oops'\nfeedback = 'x'")), "oops", "Unknown name"),
        (source(prompt="one\ntwo\n@{missing}"), "missing", "Unknown name"),
        (source(prompt="one\n@{1 + 2"), "@{1", "never closed"),
        (source(prompt="one\ncosts $5"), "$5", "never closed"),
        (source(prompt="one\n@else\n"), "@else", "no @if"),
        (source(let="a = 'b'\nb = 'a'"), "a = 'b'", "by way of itself"),
        (source(let="pi = 3"), "pi = 3", "constant"),
        (source(draw="solution = 'x'"), "solution", "top of the file"),
        (source(part("y", "7"), let="y = 2"), "'7", "defined twice"),
    ],
)
def test_fault_names_its_line_and_cause(text, marker, cause):
    with pytest.raises(TemplateError) as caught:
        parse_template("mine", text)
    assert cause in str(caught.value)
    assert marker in text.split("\n")[caught.value.line - 1]
    assert str(caught.value).startswith("mine, line ")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_file_from_a_windows_editor_reads_the_same(tmp_path, encoding):
    text = source(prompt="Ω\nπ")
    (tmp_path / "a.TOML").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert [(found.id, found.source) for found in find_templates([str(tmp_path)])] == [("a", text)]


def test_legacy_code_page_is_named_not_guessed(tmp_path):
    (tmp_path / "a.toml").write_bytes(source(prompt="45°").encode("cp1252"))
    with pytest.raises(TemplateError, match=r"a, line 3: .*Save the file as UTF-8"):
        find_templates([str(tmp_path / "a.toml")])


def _zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_archive_holds_templates_only():
    files = {
        "z\\a.toml": "x",
        "__MACOSX/z/._a.toml": "",
        "../out.toml": "",
        "README.md": "",
        ".git/b.toml": "",
    }
    assert read_archive(_zipped(files)) == {"z/a": b"x"}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: _zipped({"a.toml": " " * 21 * 2**20}), "20 MB"),
        (lambda: _zipped({f"{k}.toml": "" for k in range(2001)}), "2,000 templates"),
        (lambda: _zipped({"a.toml": "x"}, zipfile.ZIP_BZIP2), "unusual"),
        (lambda: _zipped({"a.txt": "x"}), "no .toml"),
        (lambda: b"not a zip", "not a readable zip"),
    ],
)
def test_bad_archive_is_refused(make, cause):
    with pytest.raises(TemplateError, match=cause):
        read_archive(make())
