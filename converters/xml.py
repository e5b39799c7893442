"""Parse XML without loading anything that it refers to."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from typing import Any, TypeAlias

from lxml import etree

from ..core.diagnostics import Code, Diagnostic
from ..core.errors import PriopathError, TooLargeError
from ..core.model.geometry import Box
from .git import refuse_conflict

Element: TypeAlias = etree._Element
MAX_TAGS = 2_000_000
MAX_ITEMS = 5_000_000  # tags and attributes: about 1.2 GB once parsed

_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*>")
# Faults that lose no content: a namespace with a space in it, or an attribute's unknown prefix.
_HARMLESS = ("WAR_NS_URI", "NS_ERR_UNDEFINED_NAMESPACE", "NS_ERR_XML_NAMESPACE", "NS_ERR_QNAME")


def parse_xml(
    text: str, path: str, keep_spaces: bool = False
) -> tuple[Element, tuple[Diagnostic, ...]]:
    """The root of a decoded file, and a warning if its namespaces are faulty."""
    data = text.encode("utf-8", "replace")
    if match := _DECLARATION.match(data):  # it may name another encoding; its lines must stay
        data = b"\n" * match[0].count(b"\n") + data[match.end() :]
    if b"<!ENTITY" in data and re.search(rb"<!DOCTYPE[^\[]*\[", data):
        raise PriopathError(
            f"{path}: declares XML entities, which are never expanded. Remove its DOCTYPE."
        )
    tags = data.count(b"<") - data.count(b"</")
    if tags > MAX_TAGS or tags + data.count(b"=") > MAX_ITEMS:
        raise TooLargeError(
            f"{path}: has more than {MAX_TAGS:,} elements, or {MAX_ITEMS:,} with their attributes. "
            "Export a smaller part."
        )
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        strip_cdata=False,
        remove_blank_text=not keep_spaces,
        recover=True,
    )
    root = None
    with suppress(etree.XMLSyntaxError):  # the log has it too
        root = etree.fromstring(data, parser)
    errors = list(parser.error_log.filter_from_errors())
    harmful = [error for error in errors if error.type_name not in _HARMLESS]
    if root is None or harmful:
        refuse_conflict(text, path)
        fault = _fault(harmful[0]) if harmful else "it has no element"
        if "depth" in fault.lower():
            raise TooLargeError(
                f"{path}: elements are nested more than 256 deep. Flatten the model."
            )
        raise PriopathError(f"{path}: the XML is broken or cut off ({fault}). Export it again.")
    if not errors:
        return root, ()
    _refuse_undeclared_prefixes(root, path)
    message = (
        f"{path} is not well-formed XML ({_fault(errors[0])}), and was read all the same. "
        "Export it again."
    )
    return root, (Diagnostic(Code.XML_REPAIRED, "", message),)


def _fault(error: Any) -> str:
    return f"line {error.line}: {error.message.splitlines()[0][:200]}"


def _refuse_undeclared_prefixes(root: Element, path: str) -> None:
    """No reader would find an element that has one, so it would be lost."""
    for element in root.iter(etree.Element):
        if prefix := element.tag.rpartition("}")[2].rpartition(":")[0]:
            raise PriopathError(
                f'{path}: line {line_of(element)}: the prefix "{prefix}" is not declared. '
                f"Declare it with xmlns:{prefix} on the first element, or export the file again."
            )


@lru_cache(1024)
def local(name: object) -> str:
    """A tag or an attribute without its namespace or prefix; "" for a comment."""
    return name.rpartition("}")[2].rpartition(":")[2] if isinstance(name, str) else ""


def namespace(name: object) -> str:
    return name[1:].partition("}")[0] if isinstance(name, str) and name.startswith("{") else ""


def children(element: Element, *path: str) -> Iterator[Element]:
    """The descendants at a path of local names."""
    if not len(element):
        return iter(())
    found = element.iterchildren(f"{{*}}{path[0]}")
    if len(path) == 1:
        return found
    return chain.from_iterable(children(inner, *path[1:]) for inner in found)


def child(element: Element, *path: str) -> Element | None:
    return next(children(element, *path), None) if len(element) else None


def attributes(element: Element) -> dict[str, str]:
    return {str(name): str(value) for name, value in element.items()}


def first_by(root: Element, key: str) -> dict[str, Element]:
    """The first element with each value of an attribute."""
    found: dict[str, Element] = {}
    for element in root.iter("{*}*"):
        if (name := element.get(key)) and name not in found:
            found[name] = element
    return found


def text_of(element: Element | None) -> str:
    return "" if element is None else "".join(map(str, element.itertext()))


def line_of(element: Element) -> int:
    return element.sourceline or 0  # type: ignore[return-value]  # the stubs lack its type


@lru_cache(4096)  # the shapes of a drawing line up, so its numbers repeat
def number(text: str | None) -> float | None:
    try:
        value = float(text or "")
    except ValueError:
        return None
    return round(value, 1) if math.isfinite(value) and abs(value) < 1e7 else None


def box(*texts: str | None) -> Box | None:
    values = [value for value in map(number, texts) if value is not None]
    return Box(*values) if len(values) == 4 and min(values[2:]) > 0 else None
