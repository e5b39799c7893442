"""Find the diagrams in a text: the whole file, or the fenced blocks of a Markdown page."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from ..source import Source

MARKDOWN = (".md", ".markdown", ".mdx", ".qmd")
MERMAID = (".mmd", ".mermaid")


class Block(NamedTuple):
    """A piece of text that may be a diagram."""

    text: str
    name: str  # the nearest heading above it, or else the file's name
    line: int = 1  # of its first line in the file
    language: str = ""  # as its fence says


def blocks_in(source: Source) -> list[Block]:
    name = PurePath(source.path).stem
    if source.path.lower().endswith(MARKDOWN):
        return list(_fenced(source.text, name))
    is_mermaid = source.path.lower().endswith(MERMAID)
    return [Block(source.text, name, language="mermaid" if is_mermaid else "")]


def _fenced(text: str, name: str) -> Iterator[Block]:
    from markdown_it import MarkdownIt  # only a page needs it

    # Without rules for HTML, a fence is also found inside <details>.
    tokens = MarkdownIt("commonmark", {"html": False}).parse(text)
    for before, token in zip([None, *tokens], tokens, strict=False):
        if before and before.type == "heading_open":
            words = (part.content for part in token.children or ())
            name = "".join(words).strip() or name
        elif token.type == "fence" and token.map:
            language = "".join(token.info.split()[:1]).strip("{}.").lower()
            yield Block(token.content, name, token.map[0] + 2, language)
