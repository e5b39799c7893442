"""Give tests their ids."""

import hashlib
from collections.abc import Container, Sequence
from itertools import count


def id_of(edges: Sequence[str], *taken: Container[str]) -> str:
    """A hash of a test's flows, and of its ordinal if other tests have the same flows.

    It has lower-case letters and digits only: nothing else survives every runner's result file.
    """
    for ordinal in count(1):
        lines = [*edges, str(ordinal)] if ordinal > 1 else edges
        name = "t" + hashlib.sha256("\n".join(lines).encode()).hexdigest()[:7]
        if not any(name in ids for ids in taken):
            break
    return name
