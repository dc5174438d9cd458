"""The fonts that a paper is set in: Typst's own, and the machine's for the scripts that those lack."""

import io
import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from quizdsp.exchange.errors import ExportError
from quizdsp.exchange.paper.mathml import string_literal

if TYPE_CHECKING:
    import typst

_CHARACTERS_NAMED = 20
_MISSING_GLYPH = re.compile(rb"\(\\000\\000\)|<0000>")  # glyph 0, in either spelling of a PDF string
# One Han character is drawn differently in each language, so the script beside it chooses the font.
_HAN_FAMILIES = {
    "[ぁ-ヺ]": ("Noto Serif CJK JP", "Noto Sans CJK JP", "Hiragino Mincho ProN", "Yu Mincho", "Yu Gothic"),
    "[가-힣]": ("Noto Serif CJK KR", "Noto Sans CJK KR", "AppleMyungjo", "Batang", "Malgun Gothic"),
    "[這號數為與頻訊濾們]": ("Noto Serif CJK TC", "Noto Sans CJK TC", "Songti TC", "PMingLiU"),
    "[一-鿿]": ("Noto Serif CJK SC", "Noto Sans CJK SC", "Songti SC", "SimSun"),
}
_THAI_FAMILIES = {"[ก-๛]": ("Noto Serif Thai", "Laksaman", "Thonburi", "Leelawadee UI")}


def fonts_for(text: str) -> tuple["typst.Fonts", list[str]]:
    """Fonts that have every character of the text, and the families among them to try first.

    The machine's are used only where they must be, so that most papers look the same on every machine.
    """
    unusual = sorted(char for char in set(text) if char > "~" and unicodedata.category(char)[0] != "Z")
    lacking = _lacking(unusual, _fonts(system=False))
    if not lacking:
        return _fonts(system=False), []
    fonts = _fonts(system=True)
    if missing := _lacking(lacking, fonts):
        named = ", ".join(f"{char} (U+{ord(char):04X})" for char in missing[:_CHARACTERS_NAMED])
        more = f" and {len(missing) - _CHARACTERS_NAMED} more" if missing[_CHARACTERS_NAMED:] else ""
        raise ExportError(
            f"No font on this machine has {named}{more}, which would print as empty boxes. Remove them, or "
            "install a font that has them, such as Debian's fonts-noto-cjk or fonts-noto-core."
        )
    installed = set(fonts.families())
    scripts = _HAN_FAMILIES | _THAI_FAMILIES
    suited = [family for script in scripts if re.search(script, text) for family in scripts[script]]
    return fonts, [family for family in suited if family in installed]


@cache
def _fonts(*, system: bool) -> "typst.Fonts":
    import typst

    return typst.Fonts(include_system_fonts=system)


def _lacking(characters: Sequence[str], fonts: "typst.Fonts") -> list[str]:
    """Typst gives no warning of a missing glyph, so set each character on a page and see what it drew."""
    import typst
    from pypdf import PdfReader

    if not characters:
        return []
    source = "\n".join(f"#page({string_literal(char)})" for char in characters)
    proof = typst.compile(source.encode(errors="replace"), font_paths=fonts, pdf_tags=False)
    drawn = (page.get_contents() for page in PdfReader(io.BytesIO(proof)).pages)
    return [
        char
        for char, contents in zip(characters, drawn, strict=True)
        if contents is not None and _MISSING_GLYPH.search(contents.get_data())
    ]
