"""A logo and an accreditation mark for the example lab, drawn here so that no picture is shipped."""

import io
from typing import Any

from labsite.core.documents.charts import BLUE, GREY


def _saved(picture: Any) -> bytes:
    content = io.BytesIO()
    picture.reduce(3).save(content, "PNG")
    return content.getvalue()


def logo() -> bytes:
    """A scale and its pointer."""
    from PIL import Image, ImageDraw

    picture = Image.new("RGB", (720, 720), "white")
    pen = ImageDraw.Draw(picture)
    pen.rounded_rectangle((0, 0, 719, 719), 110, BLUE)
    for index in range(7):
        x = 120 + 80 * index
        pen.rectangle((x - 11, 150, x + 11, 360 if index % 3 == 0 else 280), "white")
    pen.polygon([(360, 410), (260, 580), (460, 580)], "white")
    return _saved(picture)


def mark() -> bytes:
    from PIL import Image, ImageDraw

    picture = Image.new("RGB", (1260, 480), "white")
    pen = ImageDraw.Draw(picture)
    pen.rounded_rectangle((0, 0, 1259, 479), 50, outline=GREY, width=16)
    pen.text((630, 175), "EXAMPLE", GREY, anchor="mm", font_size=220, stroke_width=4)
    pen.text((630, 360), "accreditation mark", GREY, anchor="mm", font_size=120)
    return _saved(picture)
