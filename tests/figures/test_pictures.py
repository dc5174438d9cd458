import io
import random

import pytest
from PIL import Image

from quizdsp.figures import pictures
from quizdsp.figures.pictures import IN_QUESTION, PictureError, reencode
from tests.figures.uploads import opened, picture_file


def saved(image, format="PNG", **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    ("format", "mode"),
    [
        ("PNG", "RGBA"),
        ("PNG", "P"),
        ("PNG", "1"),
        ("PNG", "LA"),
        ("JPEG", "CMYK"),
        ("GIF", "P"),
        ("WEBP", "RGB"),
    ],
)
def test_a_picture_looks_the_same_however_it_was_saved(format, mode):
    grey = opened(reencode(picture_file(format, colour="black", mode=mode), IN_QUESTION).data).convert("L")
    assert grey.size == (120, 80) and grey.getpixel((10, 10)) < 20 and grey.getpixel((110, 70)) > 235


def test_what_is_transparent_turns_white_and_sixteen_bits_keep_their_grey():
    for image, grey in ((Image.new("RGBA", (9, 9)), 255), (Image.new("I;16", (9, 9), 0x8000), 128)):
        assert opened(reencode(saved(image), IN_QUESTION).data).convert("L").getpixel((4, 4)) == grey


def test_a_phones_photo_is_turned_upright_and_loses_its_metadata():
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Maker of phones"
    picture = reencode(picture_file("JPEG", colour="black", exif=exif), IN_QUESTION)
    assert (picture.width, picture.height) == (80, 120) and b"Maker" not in picture.data
    assert opened(picture.data).convert("L").getpixel((70, 10)) < 20


def test_even_noise_is_brought_within_the_limits():
    noise = Image.frombytes("RGB", (1700, 900), random.Random(0).randbytes(1700 * 900 * 3))
    picture = reencode(saved(noise, compress_level=0), IN_QUESTION)
    assert len(picture.data) <= IN_QUESTION.size and picture.width <= IN_QUESTION.side


@pytest.mark.parametrize(
    ("upload", "cause"),
    [
        (lambda: b"", "not a PNG"),
        (lambda: b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a PNG"),
        (lambda: picture_file("TIFF"), "not a PNG"),
        (lambda: picture_file()[:90], "damaged"),
        (lambda: saved(Image.new("1", (6000, 5000))), "25 million pixels"),
        (lambda: bytes(pictures.MAX_UPLOAD_BYTES + 1), "at most 15 MB"),
    ],
)
def test_what_is_no_usable_picture_is_refused_with_the_cause(upload, cause):
    with pytest.raises(PictureError, match=cause):
        reencode(upload(), IN_QUESTION)
