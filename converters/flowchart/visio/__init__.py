"""Visio's drawings: .vsdx, .vsdm and their templates."""

from ...source import Source

PAGES = "visio/pages/pages.xml"


def is_binary(source: Source) -> bool:
    """Other programs use the same container, so here the name counts."""
    return source.head.startswith(b"\xd0\xcf\x11\xe0") and source.path.lower().endswith(".vsd")


def is_visio(source: Source) -> bool:
    return is_binary(source) or PAGES in source.entry_names
