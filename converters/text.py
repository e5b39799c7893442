"""Make a user's text fit for every output."""

import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # in XML

PLACEHOLDER = "***"  # for a secret


def printable(text: str) -> str:
    """A user's text with one kind of line end, and without what no output format can hold."""
    return text if text.isprintable() else _UNPRINTABLE.sub(" ", "\n".join(text.splitlines()))


def exact(text: str) -> str:
    """A text that a program compares, so it keeps every character that a model's file can hold."""
    return _UNWRITABLE.sub(" ", text)


def tidy_code(text: str | None) -> str:
    """An expression, whose string literals must stay as they are."""
    return exact(text).replace("\r\n", "\n").strip() if text else ""


def tidy(text: str | None) -> str:
    return printable(text).strip() if text else ""
