"""Work out which requirements a test covers, from its events alone."""

from collections.abc import Collection, Sequence

from ..errors import VerificationError
from ..model.script import Event
from ..model.suite import Requirement, Test
from .messages import unreceived

_EMPTY = 0  # the number of the prefix that has no flow yet
Prefixes = tuple[int, ...]


class Coverage:
    """A test covers a path if a token and its descendants take the path's flows in a row.

    The required paths are kept as a trie, in which every prefix of a path has a number.
    """

    def __init__(self, requirements: Sequence[Requirement]) -> None:
        self.requirements = requirements
        self.nodes = {r.node: number for number, r in enumerate(requirements) if r.node}
        self.longer: dict[tuple[int, str], int] = {}  # of a prefix with one more flow
        self.whole: dict[int, int] = {}  # the requirement of each prefix that is a whole path
        for number, requirement in enumerate(requirements):
            prefix = _EMPTY
            for edge in requirement.edges:
                prefix = self.longer.setdefault((prefix, edge), len(self.longer) + 1)
            self.whole[prefix] = number
        # For each flow that a path begins with, the prefix that has only this flow.
        self.begun = {flow: (to,) for (at, flow), to in self.longer.items() if at == _EMPTY}

    def of(self, events: Sequence[Event]) -> tuple[int, ...]:
        """Return the positions of the requirements that a run covers."""
        prefixes = self.prefixes(events)
        for sent in unreceived(events):  # a message counts once it has arrived
            prefixes[sent] = ()
        travelled = set().union(*prefixes)
        found = {self.whole[prefix] for prefix in travelled if prefix in self.whole}
        if self.nodes:
            found.update(self.nodes[hop.target] for hop, _ in events if hop.target in self.nodes)
        return tuple(sorted(found))

    def prefixes(self, events: Sequence[Event]) -> list[Prefixes]:
        """Return, for each event, the prefixes of required paths that its token has just taken."""
        travelled: list[Prefixes] = []
        for hop, after in events:
            if len(after) == 1:
                own = travelled[after[0]]
            else:
                own = tuple(sorted({prefix for token in after for prefix in travelled[token]}))
            if hop.flow:
                shorter, own = own, self.begun.get(hop.flow, ())
                for prefix in shorter:
                    if longer := self.longer.get((prefix, hop.flow)):
                        own += (longer,)
            travelled.append(own)
        return travelled

    def check(self, tests: Sequence[Test], uncovered: Collection[int]) -> None:
        """Check that each requirement is either covered or listed as uncovered, and not both."""
        covered = {number for test in tests for number in test.covers}
        for number, requirement in enumerate(self.requirements):
            if (number in covered) == (number in uncovered):
                raise VerificationError(f"wrong coverage of {requirement}")
