"""How a check fails."""

from typing import NoReturn

from ..errors import VerificationError
from ..model.script import Hop


def require(is_true: object, problem: str, hop: Hop | None = None) -> None:
    if not is_true:
        refuse(problem, hop)


def refuse(problem: str, hop: Hop | None = None) -> NoReturn:
    if hop:
        problem += f" at {hop.flow or hop.source or hop.target}"
    raise VerificationError(problem)
