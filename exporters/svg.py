"""The coverage diagram as SVG and PNG."""

import math
import re
import struct
import zlib
from collections.abc import Iterator, Sequence

from ..core.errors import PriopathError
from ..core.model.process import label
from .diagram import fonts, markup
from .diagram.style import STYLE
from .narrated_suite import NarratedSuite
from .settings import NOTICE, Settings
from .templating import template

# Time and memory grow with the pixels: each takes 8 bytes while it is drawn.
SHARP_PIXELS = 6_000_000  # up to these, a picture is enlarged, at most to twice its size
MAX_PIXELS = 30_000_000  # beyond these, it is made smaller
MAX_SIDE = 30_000
PNG_HEADER_BYTES = 33  # the magic number and the header chunk


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    return _sheet(suites)[0]


def _sheet(suites: Sequence[NarratedSuite]) -> tuple[str, float, float]:
    """The drawings one below another, each with its title and legend."""
    placed, width, height = [], 640.0, 0.0
    for narrated in suites:
        drawing = narrated.drawing
        placed.append((drawing, height))
        legend_width = 48 + 150 * len(drawing.legend)
        width = max(width, drawing.frame.width, legend_width)
        height += drawing.frame.height + 84
    text = template("picture.svg").render(
        placed=placed,
        width=width,
        height=height,
        notice=NOTICE,
        label=label,
        markup=markup,
        **STYLE,
    )
    return text, width, max(height, 1)


def render_png(suites: Sequence[NarratedSuite], settings: Settings) -> bytes:
    import resvg_py

    if not fonts.has_font():
        raise PriopathError(
            "a PNG would have no text, as this machine has none of the usual fonts. Install "
            "DejaVu Sans or Liberation Sans (on Debian, fonts-dejavu-core), or use the format svg."
        )
    text, width, height = _sheet(suites)
    wanted = min(2, max(1, math.sqrt(SHARP_PIXELS / (width * height))))
    zoom = min(wanted, math.sqrt(MAX_PIXELS / (width * height)), MAX_SIDE / max(width, height))
    image = bytes(resvg_py.svg_to_bytes(svg_string=text, width=max(1, round(width * zoom))))
    return _with_comment(image, NOTICE)


def png_notes(suites: Sequence[NarratedSuite], settings: Settings) -> Iterator[str]:
    for narrated in suites:
        written = re.findall(r">([^<]*)</(?:tspan|text)>", _sheet([narrated])[0])
        if missing := fonts.missing_letters("".join(written)):
            yield (
                f'the PNG of "{label(narrated.suite.process)}" has boxes in place of letters '
                f"such as {' '.join(missing[:5])}, which no font on this machine has. Install one "
                "that has them, such as Noto, or use the format svg."
            )


def _with_comment(image: bytes, comment: str) -> bytes:
    """A PNG chunk is the length of its data, its type, the data, and a checksum."""
    kind, data = b"tEXt", b"Comment\0" + comment.encode()
    chunk = struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
    return image[:PNG_HEADER_BYTES] + chunk + image[PNG_HEADER_BYTES:]
