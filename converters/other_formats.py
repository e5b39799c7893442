"""Models that priopath knows and does not read, each with the export to make of it."""

import re
from typing import NamedTuple

from ..core.errors import OtherFormatError
from .ea.recognition import is_project
from .flowchart.blocks import is_page
from .source import Source
from .xml import local, namespace


class Format(NamedTuple):
    what: str
    cure: str
    root: str = ""  # a pattern for the XML's `outline`
    text: bytes = b""  # a pattern for the file's head
    entry: tuple[str, ...] = ()  # the ending of an entry in its archive


_AS_BPMN = "Export the diagram as BPMN 2.0, and name that file."
_POOLS = "Model what one participant does as a process in its pool, and export that as BPMN 2.0."
_BPMN_WITH = r"\S* definitions .*\b{} "
FORMATS = (
    Format(
        "a StarUML project",
        "Export it as XMI with StarUML's XMI extension, and name that file.",
        text=rb'^[^"]{0,200}\{\s*"_type"\s*:\s*"(Project|UML\w+)"',
    ),
    Format(
        "JSON after a comment or a code fence",
        "Remove what stands outside its braces.",
        text=rb'(\xef\xbb\xbf)?\s*(//|/\*|```)([^{]*\n)?\{\s*"(format|processes|nodes|edges)"\s*:',
    ),
    Format("a BPMN choreography", _POOLS, root=_BPMN_WITH.format("choreography")),
    Format("a BPMN conversation", _POOLS, root=_BPMN_WITH.format(r"(sub|call)?[cC]onversation")),
    Format("a Bizagi Modeler file", _AS_BPMN, entry=(".diag",)),
    Format("a Bonita Studio diagram", _AS_BPMN, root=r".*bonitasoft\.org/\S*/process"),
    Format("a Bonita Studio archive", _AS_BPMN, entry=(".proc",)),
    Format("an XPDL package", _AS_BPMN, root=r"\S*wfmc\.org\S* Package "),
    Format("a Visio 2003 XML drawing", "Save it as .vsdx.", root=r"\S*/2003/core VisioDocument "),
    Format("an ARIS export (AML)", _AS_BPMN, root=r"\S* AML "),
    Format(
        "Enterprise Architect's native XML",
        "Name the project file, or export the package as XMI 1.1 or 2.1.",
        root=r"\S* Package .*\bTable ",
    ),
)


def refuse_other_format(source: Source) -> None:
    """Raise `OtherFormatError` if a file in which no process was found has one of the formats."""
    names = [name.lower() for name in source.entry_names]
    outline = "" if names else _outline(source)
    for each in FORMATS:
        if (
            (each.root and re.match(each.root, outline))
            or (each.text and re.match(each.text, source.head))
            or any(name.endswith(each.entry) for name in names)
        ):
            raise OtherFormatError(
                f"{source.path}: this is {each.what}, which priopath does not read. {each.cure}"
            )


def _outline(source: Source) -> str:
    """The root's namespace and name, the names two levels below it, and the namespaces that it
    declares, each followed by a space.
    """
    # A project may be too large to read whole, and a page may only begin as XML does.
    root = None if is_project(source) or is_page(source) else source.xml
    if root is None:
        return ""
    names = [local(each.tag) for element in root for each in (element, *element)]
    words = [namespace(root.tag), local(root.tag), *dict.fromkeys(names), *root.nsmap.values()]
    return " ".join(words) + " "
