"""Uploaded pictures, decoded and encoded afresh so that nothing but their pixels is kept."""

import io
from base64 import b64encode
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from typing import TYPE_CHECKING

from quizdsp.errors import QuizdspError

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_UPLOAD_BYTES = 15 * 2**20
# A JPEG is shrunk as it is decoded, so a phone's largest photo takes less memory than this many pixels would.
MAX_PIXELS = 25_000_000
MAX_JPEG_PIXELS = 120_000_000
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP")
_SHOWN_WIDTH = 640
_JPEG_QUALITY = 85


class PictureError(QuizdspError):
    """A file cannot be used as a picture."""


@dataclass(frozen=True)
class Limits:
    """What a picture is shrunk to: its longest side in pixels, and its size in bytes."""

    side: int
    size: int


IN_QUESTION = Limits(side=1600, size=400 * 2**10)
OF_WORKING = Limits(side=2000, size=800 * 2**10)


@dataclass(frozen=True)
class Picture:
    media_type: str
    width: int
    height: int
    data: bytes


@lru_cache(maxsize=32)  # Every version of an exam then shares one copy.
def svg_of(picture: Picture, alt: str) -> str:
    """A self-contained drawing of the picture, which goes wherever a figure goes."""
    width, height = shown_size(picture.width, picture.height)
    size, data = f'width="{width}" height="{height}"', b64encode(picture.data).decode()
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'viewBox="0 0 {width} {height}" {size} role="img" aria-label="{escape(alt)}">'
        f'<image {size} xlink:href="data:{picture.media_type};base64,{data}"/></svg>'
    )


def shown_size(width: int, height: int) -> tuple[int, int]:
    """The size at which a picture fits in a question."""
    scale = min(1, _SHOWN_WIDTH / max(width, height))
    return max(1, round(width * scale)), max(1, round(height * scale))


def reencode(upload: bytes, limits: Limits) -> Picture:
    """An uploaded file, upright, on white, within the limits and without its metadata."""
    upright, is_photo = decode(upload, limits.side)
    return encode(upright, limits, lossless=not is_photo)


def check_size(size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise PictureError(f"A picture may be at most {MAX_UPLOAD_BYTES // 2**20} MB.")


def decode(upload: bytes, side: int) -> tuple["Image", bool]:
    """An uploaded file, upright and on white, and whether it is a photo. A photo shrinks towards `side`."""
    from PIL import Image, ImageOps, UnidentifiedImageError

    check_size(len(upload))
    try:
        with Image.open(io.BytesIO(upload), formats=_FORMATS) as image:
            is_photo, pixels = image.format in ("JPEG", "MPO"), image.width * image.height
            scale = min(1, side / max(image.size))
            image.draft(None, (round(image.width * scale) or 1, round(image.height * scale) or 1))
            if pixels > MAX_JPEG_PIXELS or image.width * image.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            upright = _on_white(ImageOps.exif_transpose(image))
    except Image.DecompressionBombError:
        most = f"{MAX_PIXELS // 10**6} million pixels, or {MAX_JPEG_PIXELS // 10**6} million as a JPEG"
        raise PictureError(f"A picture may have at most {most}.") from None
    except UnidentifiedImageError:
        raise PictureError("This is not a PNG, JPEG, GIF or WebP picture. Save it as one of those.") from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise PictureError("This picture is damaged or incomplete.") from None
    return upright, is_photo


def encode(image: "Image", limits: Limits, *, lossless: bool = False) -> Picture:
    """An RGB or grey image as a JPEG or, if asked and it fits, a PNG. The image is shrunk in place."""
    image.info.clear()
    image.thumbnail((limits.side, limits.side))
    while True:
        file = io.BytesIO()
        image.save(file, "PNG" if lossless else "JPEG", quality=_JPEG_QUALITY)
        if file.tell() <= limits.size:
            return Picture("image/png" if lossless else "image/jpeg", *image.size, file.getvalue())
        if not lossless:
            image.thumbnail((max(image.size) * 3 // 4,) * 2)
        lossless = False


def _on_white(image: "Image") -> "Image":
    """Black lines on nothing would vanish on a dark page."""
    from PIL import Image

    if image.mode.startswith("I"):  # Converting 16-bit grey would clip it to white.
        image = image.point(lambda level: level / 256).convert("L")
    if not image.has_transparency_data:
        return image.convert("L" if image.mode in ("1", "L") else "RGB")
    see_through, white = image.convert("RGBA"), Image.new("RGB", image.size, "white")
    white.paste(see_through, mask=see_through)
    return white
