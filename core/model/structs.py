"""Structs that a program can still treat as dataclasses."""

from dataclasses import dataclass
from typing import TypeVar

from msgspec import Struct

S = TypeVar("S", bound=Struct)


def as_dataclass(struct: type[S]) -> type[S]:
    """Let `replace`, `asdict` and `fields` of the module `dataclasses` take a struct."""
    return dataclass(init=False, repr=False, eq=False, match_args=False)(struct)
