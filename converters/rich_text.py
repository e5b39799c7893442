"""Turn HTML, and Enterprise Architect's rich text, into plain text that keeps its lists.

Notes are prose, in which `<customer name>` or `a < b` must stay. So only HTML's own tags count,
and only in a text that closes one or breaks a line with one.
"""

import html
import re

from .text import tidy

_BLOCKS = "p div h1 h2 h3 h4 h5 h6 table tr blockquote pre hr dl dt dd".split()
_OTHERS = (
    "a b i u s em strong font span sub sup strike code tt small big img br ul ol li td th "
    "thead tbody col colgroup html head body meta o:p"
).split()
_NAMES = "|".join(_BLOCKS + _OTHERS)
_TAG = re.compile(rf"<(/?)({_NAMES})(\s+[\w:-]+\s*=[^<>]*)?\s*/?>", re.I)
_IS_MARKUP = re.compile(rf"</(?:{_NAMES})>|<(?:br|p|li)\s*/?>", re.I)
_BREAKS_LINES = re.compile(r"<(?:br|p|div)\b", re.I)
_UNSEEN = re.compile(
    r"<(style|script|title)\b[^<>]*>[^<]*</\1>|<!--[^<>]*-->|<!doctype[^<>]*>", re.I
)
_ENTITY = re.compile(r"&#?\w{1,8};")
_ADDRESS = re.compile(r"""href\s*=\s*["'](?:\$inet://)?((?:https?|mailto):[^"']*)""", re.I)
_EXPRESSION = re.compile(r"[$#]\{[^{}]*\}")
_INDENT = "\x01"  # stands for a nested item's indent, while other spaces are collapsed


def plain_text(text: str | None) -> str:
    """`<p>Bring:</p><ul><li>a <b>pen</b></li></ul>` is "Bring:", and below it "• a pen"."""
    text = tidy(text).replace("\t", " ")  # as XML does in an attribute, where an export has it
    if not _IS_MARKUP.search(text):
        return tidy(_unescaped(text))
    text = _UNSEEN.sub("", text)
    if _BREAKS_LINES.search(text) and "<pre" not in text.lower():
        text = text.replace("\n", " ")  # in rich text, which has no such tags, a line end counts
    text = _unescaped(_TAG.sub(_Tags().replacement, text))
    text = re.sub(r"(?m)^(\x01*(?:•|\d+\.)) \s*", r"\1 ", text)  # an item may hold a paragraph
    lines = [" ".join(line.split()) for line in text.split("\n")]
    return tidy("\n".join(filter(None, lines)).replace(_INDENT, "  "))


def _unescaped(text: str) -> str:
    """An entity needs its semicolon, so that `?a=1&copy=2` stays an address."""
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]).replace("\xa0", " "), text)


class _Tags:
    """What stands in the place of each tag of one text, in turn."""

    def __init__(self) -> None:
        self._lists: list[int | None] = []  # of each open list, its last number if it has numbers
        self._address = ""  # of the open link

    def replacement(self, tag: re.Match[str]) -> str:
        is_closing, name, attributes = bool(tag[1]), tag[2].lower(), tag[3] or ""
        if name in ("ul", "ol"):
            opened = [*self._lists, 0 if name == "ol" else None]
            self._lists = self._lists[:-1] if is_closing else opened
            return "\n"
        if name == "li":
            return "\n" if is_closing else f"\n{_INDENT * len(self._lists[1:9])}{self._marker()} "
        if name == "a" and is_closing:
            address, self._address = self._address, ""
            is_shown = tag.string.endswith(address, 0, tag.start())
            return "" if is_shown else f" ({address})"
        if name == "a" and (link := _ADDRESS.search(attributes)):
            self._address = link[1]
            return ""
        gap = "\n" if name in (*_BLOCKS, "br") else " " if name in ("td", "th") else ""
        # An engine evaluates an expression even in an attribute, so its variable needs a value.
        return gap + "".join(f"{code} " for code in _EXPRESSION.findall(attributes))

    def _marker(self) -> str:
        last = self._lists[-1] if self._lists else None
        if last is None:
            return "•"
        self._lists[-1] = last + 1
        return f"{last + 1}."
