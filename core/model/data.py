"""Convert between nested values and dotted names.

A guard reads `order.total`, and planning treats that as one variable. An engine must be given the
whole object: `{"order": {"total": 6}}`.
"""

from collections.abc import Iterator, Mapping

from .script import Datum

# A guard that asks about any item of a list is read as one on its first item, `votes[1]` in FEEL.
FIRST_ITEM = "[1]"


def owners(name: str) -> list[str]:
    """Return the objects that hold a property, outermost first: `a` and `a.b` for `a.b.c`."""
    return [name[:at] for at, letter in enumerate(name) if letter == "."]


def root(name: str) -> str:
    """Return the variable that an engine knows: `a` for `a.b.c`."""
    return name.partition(".")[0]


def is_part(name: str, whole: str) -> bool:
    """Return whether a name is that of a variable itself, or of one of its properties."""
    return name == whole or name.startswith(whole + ".")


def flattened(data: Mapping[str, Datum], prefix: str = "") -> Iterator[tuple[str, Datum]]:
    """Yield each value with its dotted name. An object is `{}`, and precedes its properties."""
    for name, value in data.items():
        if isinstance(value, dict):
            yield prefix + name, {}
            yield from flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def nested(flat: Mapping[str, Datum]) -> dict[str, Datum]:
    """Reverse `flattened`. The properties of what is no object, such as null, are lost."""
    data: dict[str, Datum] = {}
    for name in sorted(flat):
        holder: Datum = data
        *path, last = name.split(".")
        for key in path:
            holder = holder.setdefault(key, {}) if isinstance(holder, dict) else None
        if isinstance(holder, dict):
            holder[last] = {} if isinstance(flat[name], dict) else flat[name]
    return data
