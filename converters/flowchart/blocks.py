"""Find the diagrams in a text: the whole file, or the fenced blocks of a Markdown page."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from ...core.model.process import one_line
from ..source import Source, is_zip
from ..text import printable

MARKDOWN = (".md", ".markdown", ".mdx", ".qmd")
MERMAID = (".mmd", ".mermaid")
MAX_BYTES = 5_000_000  # no larger file is searched for diagrams
# Every file with a diagram in Mermaid has the first, and every one with PlantUML the second.
_SIGNS = (
    rb"(?m)[`~:]{3}\W{0,3}(?i:mermaid)|^\W{0,40}(flowchart|graph)\b",
    rb"(?i)@startuml|(```|~~~)[ {.]*(kroki-)?(plant|p)?uml",
)
_FRONT_MATTER = re.compile(r"---[ \t]*\n.*?\n---[ \t]*\n", re.S)
_COLON_FENCE = re.compile(
    r"(?m)^:::+ *\{?(mermaid)\}? *\n((?:(?!:::).*\n)*+):::+ *$"
)  # Azure DevOps
_NOT_SHOWN = re.compile(r"<[^<>]*>|\{[#:][^{}]*\}")  # in a heading: HTML, and an anchor


class Block(NamedTuple):
    """A piece of text that may be a diagram."""

    text: str
    name: str  # the one after `@startuml`, or the nearest heading above it, or else the file's
    line: int = 1  # of its first line in the file
    language: str = ""  # as its fence says
    name_is_id: bool = False  # even if the diagram has a title


def has_diagram_text(source: Source) -> bool:
    if source.size > MAX_BYTES or is_zip(source.head) or source.begins_with("<?xml"):
        return False
    data = source.data.replace(b"\x00", b"")  # so that UTF-16 has the signs too
    return any(re.search(sign, data) for sign in _SIGNS)


def is_page(source: Source) -> bool:
    """Only its name tells a page that begins with HTML from XML, or a broken chart from prose."""
    name = source.path.lower()
    return name.endswith(MERMAID) or (name.endswith(MARKDOWN) and has_diagram_text(source))


def blocks_in(source: Source) -> list[Block]:
    name = PurePath(source.path).stem
    if source.path.lower().endswith(MARKDOWN):
        return list(_fenced(source.text, name))
    is_mermaid = source.path.lower().endswith(MERMAID)
    return [Block(source.text, name, language="mermaid" if is_mermaid else "")]


def id_from(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-") or "diagram"


def _fenced(text: str, name: str) -> Iterator[Block]:
    from markdown_it import MarkdownIt  # only a page needs it

    text = _COLON_FENCE.sub(r"```\1\n\2```", re.sub(r"\r\n?", "\n", text))
    if front := _FRONT_MATTER.match(text):  # its last line would make a heading of it
        text = "\n" * front[0].count("\n") + text[front.end() :]
    # Without these rules, a fence is also found inside <details>, and in an indented admonition.
    tokens = MarkdownIt("commonmark", {"html": False}).disable("code").parse(text)
    for before, token in zip([None, *tokens], tokens, strict=False):
        if before and before.type == "heading_open":
            words = (
                " " if part.type == "softbreak" else part.content for part in token.children or ()
            )
            name = one_line(printable(_NOT_SHOWN.sub("", "".join(words)))) or name
        elif token.type == "fence" and token.map:
            language = "".join(token.info.split()[:1]).strip("{}.").lower()
            yield Block(token.content, name, token.map[0] + 2, language)
