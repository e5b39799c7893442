"""draw.io's drawings: as XML, or inside an SVG or PNG picture of them."""

import re

from ...source import Source

PNG = b"\x89PNG\r\n\x1a\n"
_XML = re.compile(
    rb"[^<\w]*(?:<[?!][^>]*>\s*)*"
    rb"<(?:mxfile|mxGraphModel|svg\b[^>]*\scontent=.(?:&lt;|&#60;|%3C|<)mx)"
)
_SUFFIXES = (".drawio", ".drawio.png", ".drawio.svg")


def is_drawio(source: Source) -> bool:
    if source.path.lower().endswith(_SUFFIXES):
        return True
    if source.head.startswith(PNG):
        return bool(re.search(rb"(tEXt|zTXt)(mxfile|mxGraphModel)\0", source.head))
    return bool(_XML.match(source.head.replace(b"\0", b"")))  # so that UTF-16 matches too
