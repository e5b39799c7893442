"""Get the XML of each page out of a file, a picture, and draw.io's own compression."""

import base64
import zlib
from collections.abc import Iterator
from urllib.parse import unquote, unquote_plus

from ....core.errors import PriopathError, TooLargeError
from ...source import MAX_BYTES, Source
from ...xml import Element, child, children, local, parse_xml
from . import PNG


def models_in(source: Source) -> Iterator[tuple[str, Element, bool]]:
    """Yield each page's name and `mxGraphModel`, and whether its lines are the file's own."""
    root = None if source.head.startswith(PNG) else source.xml
    is_plain = root is not None and local(root.tag) != "svg"
    if not is_plain:
        text = _in_png(source) if root is None else root.get("content", "")
        root = _parsed(text, f"{source.path}: the drawing in it") if text else None
    if root is None or local(root.tag) not in ("mxfile", "mxGraphModel"):
        raise PriopathError(
            f"{source.path}: it holds no draw.io drawing. Name the .drawio file, or export the "
            'picture with "Include a copy of my diagram".'
        )
    if local(root.tag) == "mxGraphModel":
        yield "", root, is_plain
    left = MAX_BYTES
    for number, page in enumerate(children(root, "diagram"), 1):
        name = page.get("name", "")
        if (model := child(page, "mxGraphModel")) is not None:
            yield name, model, is_plain
        elif text := (page.text or "").strip():
            where = f"{source.path}: page {number}"
            try:
                text = _inflated(base64.b64decode(text), -zlib.MAX_WBITS, left, where)
            except (ValueError, zlib.error):
                raise PriopathError(f"{where} is damaged. Save it again in draw.io.") from None
            left -= len(text)
            yield name, _parsed(text, where), False


def _parsed(text: str, where: str) -> Element:
    for _ in range(2):  # a picture's copy may be percent-encoded twice
        text = unquote(text) if text.startswith("%") else text
    return parse_xml(text, where)[0]


def _inflated(data: bytes, window: int, limit: int, where: str) -> str:
    inflated = zlib.decompressobj(window).decompress(data, limit + 1)
    if len(inflated) > limit:
        raise TooLargeError(
            f"{where}: unpacks to more than {MAX_BYTES // 10**6} MB. Export a smaller part."
        )
    return inflated.decode("utf-8", "replace")


def _in_png(source: Source) -> str:
    """A PNG is a row of chunks: a length, a type, the content and a checksum."""
    data, at = source.data, len(PNG)
    while data.startswith(PNG) and at < len(data):
        size, kind = int.from_bytes(data[at : at + 4]), data[at + 4 : at + 8]
        key, _, content = data[at + 8 : at + 8 + size].partition(b"\0")
        if key in (b"mxfile", b"mxGraphModel") and kind == b"tEXt":
            return content.decode("utf-8", "replace")
        if key in (b"mxfile", b"mxGraphModel") and kind == b"zTXt":
            window = zlib.MAX_WBITS if content[1:2] == b"x" else -zlib.MAX_WBITS  # has a header?
            try:
                return unquote_plus(_inflated(content[1:], window, MAX_BYTES, source.path))
            except zlib.error:
                break
        at += size + 12
    return ""
