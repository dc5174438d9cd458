import io
import unicodedata

import pytest

pytest.importorskip("typst", reason="needs the pdf extra")
pypdf = pytest.importorskip("pypdf", reason="needs the pdf extra")


def pages_of(data):
    return pypdf.PdfReader(io.BytesIO(data)).pages


def texts_of(data):
    """Each page's text, with no spaces and with mathematical letters as plain ones."""
    return ["".join(unicodedata.normalize("NFKC", page.extract_text()).split()) for page in pages_of(data)]
