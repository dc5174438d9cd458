from pathlib import Path

import pytest

from quizdsp.authoring.catalog import find_templates
from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.paper import fonts
from quizdsp.exchange.paper.typesetting import PageSetup, compile_pdf, typeset
from quizdsp.exchange.paper.versions import Exam, draw_versions
from tests.exchange.paper.pdfs import pages_of, texts_of
from tests.exchange.templates import pools

TEMPLATE = Path(__file__).parent / "samples/other-scripts.toml"


def font_names(data):
    return " ".join(font["/BaseFont"] for font in pages_of(data)[0]["/Resources"]["/Font"].values())


@pytest.fixture
def machine_fonts():
    try:
        fonts.fonts_for("增ก")
    except ExportError:
        pytest.skip("needs fonts-noto-cjk and a Thai font")


def test_other_scripts_are_printed(machine_fonts):
    exam = Exam("期中考试", draw_versions(pools(*find_templates([str(TEMPLATE)])), 1, 0))
    data = typeset(exam, "exam", PageSetup())
    for words in ("期中考试", "求直流增益", "直流利得を求めよ", "직류이득", "ขยาย", "Найдите"):
        assert words in texts_of(data)[0]
    assert "CJK" in font_names(data)


@pytest.mark.parametrize(("text", "family"), [("直流增益", "CJKsc"), ("直流を", "CJKjp"), ("頻率", "CJKtc")])
def test_han_characters_take_the_forms_of_their_language(machine_fonts, text, family):
    assert family in font_names(compile_pdf(text, {}))


def test_latin_greek_and_mathematics_need_none_of_the_machines_fonts():
    assert fonts.fonts_for("Zoë ω ∑ ≤ −1 Найдите\u200d\u00ad\ufe0f") == (fonts._fonts(system=False), [])


@pytest.mark.parametrize(
    ("body", "files"), [("é \U0010fffc", {}), ("", {"a.svg": "<text>\U0010fffc</text>".encode()})]
)
def test_a_character_that_no_font_has_is_named(body, files):
    with pytest.raises(ExportError, match=r"has \U0010fffc \(U\+10FFFC\), which"):
        compile_pdf(body, files)
