"""The words of a label, without PlantUML's markup, and the marks in a stereotype."""

import html
import re

from ...properties import Properties, stereotype_marks
from ...text import tidy

_TAG = re.compile(
    r"</?(b|i|u|s|w|em|strong|del|strike|plain|color|back|size|font|sub|sup|code|img|math|latex)"
    r"([:= ][^<>]*)?>|<[&$#][^<>]+>",
    re.I,
)
_LINK = re.compile(r"\[\[([^\s\[\]{}]++)(?:\{[^{}]*\})? ?([^\[\]]*)\]\]")
_EMPHASIS = re.compile(r'(?<![~:])(\*\*|//|""|__|~~|--(?=\S+--|\w.{0,80}\w--))(.{1,300}?)\1')
_RULE_OR_HEADING = re.compile(r"^([-=_.])\1{3,}$|^=+ ?", re.M)
_STEREOTYPES = re.compile(r"<<([^<>\n]*)>>")


def plain(label: str) -> str:
    r"""Return a label as it reads in the picture: `**Pay**\nnow` is "Pay", a line break, "now"."""
    text = re.sub(r"\\[nlrt\\]|<br ?/?>", _escaped, label)
    text = _LINK.sub(lambda link: link[2] or link[1], _TAG.sub("", text))
    for _ in range(2):  # bold may be italic too
        text = _EMPHASIS.sub(r"\2", text)
    text = re.sub(r"~([*/\"_\-\[<#=])", r"\1", _RULE_OR_HEADING.sub("", text))
    text = re.sub(r"<U\+([0-9A-Fa-f]{4,5})>", r"&#x\1;", text)
    text = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), text)
    return tidy("\n".join(filter(None, map(str.strip, text.split("\n")))))


def _escaped(escape: re.Match[str]) -> str:
    return {"\\\\": "\\", "\\t": " "}.get(escape[0], "\n")


def answer(label: str) -> str:
    """The label of an arrow. It is prose, so brackets around it do not make it a guard."""
    text = plain(re.sub(r"^-+(\[[^\]]*\]-*)?>", "", label))
    return text.strip("[] ") if text.startswith("[") and text.count("[") == 1 else text


def stereotypes(text: str) -> Properties:
    return tuple(stereotype_marks(_STEREOTYPES.findall(text)))
