"""Picture files, as people upload them."""

import io

from PIL import Image, ImageDraw


def picture_file(format="PNG", size=(120, 80), colour="navy", mode="RGB", **options):
    """White, with its top left quarter in `colour`."""
    image = Image.new("RGB", size, "white")
    ImageDraw.Draw(image).rectangle((0, 0, size[0] // 2, size[1] // 2), fill=colour)
    file = io.BytesIO()
    image.convert(mode).save(file, format, **options)
    return file.getvalue()


def opened(data):
    return Image.open(io.BytesIO(data))
