"""Check tests against the model alone, with none of the code that found them.

This package imports only `model` and `errors`, so that a fault in the semantics or the planning
cannot hide by being made twice. `Verifier` is its one entry point.
"""

from collections.abc import Collection, Sequence
from functools import cache, partial

from ..model.process import Process
from ..model.rules import Constraint
from ..model.script import Event, Hop
from ..model.suite import Requirement, Test
from .catchers import Catchers
from .compensation import check_compensation
from .coverage import Coverage
from .data import Decisions
from .require import require
from .rules import check_constraints, check_length
from .script import Scripts
from .splits import check_split
from .tokens import Tokens

__all__ = ["Verifier"]


class Verifier:
    """The checks for one process. A check that fails raises `VerificationError`.

    `unsteered` names the flows whose guards a test's data need not decide: all flows, if guards
    are ignored. A `doubtful` one has too many cases to list, so a test may name it as a need.
    """

    def __init__(
        self,
        process: Process,
        *,
        requirements: Sequence[Requirement] = (),
        constraints: Sequence[Constraint] = (),
        max_steps: int | None = None,
        unsteered: Collection[str] = (),
        doubtful: Collection[str] = (),
        fixed: Collection[str] = (),
    ) -> None:
        self._process = process
        self._constraints = constraints
        self._max_steps = max_steps
        self._handlers = [node for node in process.nodes if node.compensates and node.undoes]
        self._tokens = Tokens(process)
        self._decisions = Decisions(process, unsteered, doubtful, fixed)
        self._scripts = Scripts(process)
        self._coverage = Coverage(requirements)
        self._is_whole = cache(partial(_check_departure, process, Catchers(process)))

    def verify(self, test: Test) -> None:
        """Check that a test is a run of the process, that its data steers it, and the rules."""
        flows = [hop.flow for hop, _ in test.events if hop.flow]
        require(tuple(flows) == test.edges, "its steps are not the flows of its run")
        run = self._tokens.follow(test.events, set(test.first_events))
        for departure in run.departures.values():
            if not self._is_whole(tuple(departure.hops)):
                is_excused = run.is_cut_short(departure)
                require(is_excused, "a split leaves out a branch", departure.hops[0])
        check_compensation(self._process, self._handlers, test.events)
        self._scripts.check(test, run)
        self._decisions.check(test, run)
        check_length(test, self._max_steps)
        check_constraints(test, self._constraints)

    def covers(self, events: Sequence[Event]) -> tuple[int, ...]:
        """The positions of the requirements that a run travels."""
        return self._coverage.of(events)

    def verify_coverage(self, tests: Sequence[Test], uncovered: Collection[int]) -> None:
        """Check that each requirement is either covered or listed as uncovered, and not both."""
        self._coverage.check(tests, uncovered)


def _check_departure(process: Process, catchers: Catchers, hops: tuple[Hop, ...]) -> bool:
    """The checks that need only its hops. Returns whether it has all the branches that it must."""
    catchers.check(hops)
    return check_split(process, hops)
