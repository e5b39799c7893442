"""What Enterprise Architect's notes and constraints say, whatever file holds them."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..annotations import Annotation, Kind
from ..rich_text import plain_text

# By a constraint's type, in letters alone. Any other, such as an invariant, is a note.
_KINDS = {"precondition": Kind.PRECONDITION, "postcondition": Kind.POSTCONDITION}


class Constraint(NamedTuple):
    name: str
    type: str
    description: str


def constraints_of(owner: str, constraints: Iterable[Constraint]) -> list[Annotation]:
    """In an order that no file can change. A constraint's name is often all its text."""
    found = []
    for name, kind, description in constraints:
        parts = dict.fromkeys(filter(None, (plain_text(name), plain_text(description))))
        known = _KINDS.get(re.sub(r"\W", "", kind).lower(), Kind.NOTE)
        found.append(Annotation(": ".join(parts), (owner,), known))
    return sorted(found)


def is_note(own: Mapping[str, str]) -> bool:
    """`own` is an element's bookkeeping. A text with a subtype is a legend or a hyperlink."""
    kind = own.get("ea_stype")
    return kind in ("Note", "Constraint") or (kind == "Text" and own.get("ea_ntype", "0") == "0")


def linked_flows(text: str) -> list[str]:
    """A note lists the connectors that it is attached to, as in `idref1=12;idref2=14;`."""
    return re.findall(r"idref\d+=([^;]+)", text)


def ties(links: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """What each element is joined to by note links, which may point either way."""
    found: dict[str, list[str]] = {}
    for source, target in links:
        found.setdefault(source, []).append(target)
        found.setdefault(target, []).append(source)
    return found
