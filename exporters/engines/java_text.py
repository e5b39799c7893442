"""Write users' text and data as Java, so that no name can become code."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date

from ...core.model.script import Datum

WIDTH = 100
_MAX_WORDS = 12  # in an identifier
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}


def string(text: str) -> str:
    """A string literal. It is safe in a line comment too, where a bare \\u would be an escape."""
    return '"' + "".join(map(_character, text)) + '"'


def _character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isprintable():
        return character
    units = character.encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
    return "".join(f"\\u{unit}" for unit in units)


def expression(datum: Datum | Mapping[str, Datum]) -> str:
    """`date`, `list` and `map` are the driver's, in Values.java."""
    match datum:
        case None:
            return "(Object) null"  # a bare null would be taken for the whole array of `list`
        case bool():
            return "true" if datum else "false"
        case int() if abs(datum) < 2**63:
            return str(datum) if abs(datum) < 2**31 else f"{datum}L"
        case int() | float():
            return f'Double.valueOf("{datum}")' if abs(datum) > 1e308 else repr(float(datum))
        case str():
            return string(datum)
        case date():
            return f"date({string(datum.isoformat())})"
        case list():
            return f"list({', '.join(map(expression, datum))})"
        case _:
            entries = [f"{string(name)}, {expression(value)}" for name, value in datum.items()]
            return f"map({', '.join(entries)})"


def words_of(text: str) -> list[str]:
    """The words of a text for an identifier, in ASCII, which every file system keeps."""
    plain = unicodedata.normalize("NFKD", text.replace("ß", "ss")).encode("ascii", "ignore")
    return re.findall(r"[A-Za-z0-9]{1,40}", plain.decode())[:_MAX_WORDS]


def camel_case(text: str) -> str:
    return "".join(word[0].upper() + word[1:] for word in words_of(text))


Call = tuple[str, Sequence[str]]  # a method, and its arguments as Java


def chain(receiver: str, calls: Sequence[Call], indent: str) -> list[str]:
    """A statement of chained calls: on one line if it fits, else with a line for each call."""
    whole = indent + receiver + "".join(f".{name}({', '.join(args)})" for name, args in calls) + ";"
    if len(whole) <= WIDTH:
        return [whole]
    lines = []
    for number, (name, arguments) in enumerate(calls):
        line = f"{indent}    .{name}(" if number else f"{indent}{receiver}.{name}("
        for position, argument in enumerate(arguments):
            if position and len(line) + len(argument) + 4 > WIDTH:
                lines.append(line + ",")
                line = indent + " " * 8
            elif position:
                line += ", "
            line += argument
        lines.append(line + ")")
    lines[-1] += ";"
    return lines
