"""Check finished tests against the model, by replaying their tokens and evaluating their guards.

This package imports only `model` and `errors`, so a fault in `semantics`, `planning`, `solvers` or
`script` is not repeated here. It is not wholly independent, though. It shares with the generator
the parsed model and the rules in `model`, above all those of model/behaviour.py (which tasks are
automatic, in which order guards are tried) and model/variables.py. A fault in those passes both.

`Verifier` is the one entry point.
"""

from collections.abc import Collection, Sequence
from functools import cache, partial

from ..model.process import Process
from ..model.rules import Constraint
from ..model.script import Event, Hop
from ..model.suite import Requirement, Test
from .catchers import Catchers
from .checks import check_constraints, check_length, require
from .compensation import check_compensation
from .coverage import Coverage
from .data import Decisions
from .messages import check_messages, check_parts
from .script import Scripts
from .splits import check_split
from .tokens import TokenReplayer

__all__ = ["Verifier"]


class Verifier:
    """The checks for one process. A check that fails raises `VerificationError`.

    - `unsteered` names the flows whose guards a test's data need not decide: all flows, if guards
      are ignored.
    - `approximate` names the flows whose guards are too complex to solve, so that a test may list
      them as manual preconditions.
    - `fixed` names the variables that no mapping changes or copies.
    """

    def __init__(
        self,
        process: Process,
        *,
        requirements: Sequence[Requirement] = (),
        constraints: Sequence[Constraint] = (),
        max_steps: int | None = None,
        unsteered: Collection[str] = (),
        approximate: Collection[str] = (),
        fixed: Collection[str] = (),
    ) -> None:
        self._process = process
        self._constraints = constraints
        self._max_steps = max_steps
        self._coverage = Coverage(requirements)
        self._new_runs = partial(_Runs, unsteered=unsteered, approximate=approximate, fixed=fixed)
        self._runs: dict[str, _Runs] = {}  # by the id of the process or pool

    def verify(self, test: Test, parts: Sequence[tuple[Process, Test]] = ()) -> None:
        """Check that a test is a run of the process, that its data steers it, and the rules.

        A test of joined pools has `parts`: each instance's pool, and its run as a test of that.
        """
        flows = [hop.flow for hop, _ in test.events if hop.flow]
        require(tuple(flows) == test.edges, "its edges are not the flows of its run")
        if self._process.pools:
            check_parts(test, [part for _, part in parts])
            check_messages(self._process, test)
        for process, run in parts or [(self._process, test)]:
            if process.id not in self._runs:
                self._runs[process.id] = self._new_runs(process)
            self._runs[process.id].check(run)
        check_length(test, self._max_steps)
        check_constraints(test, self._constraints)

    def covers(self, events: Sequence[Event]) -> tuple[int, ...]:
        """Return the positions of the requirements that a run covers."""
        return self._coverage.of(events)

    def verify_coverage(self, tests: Sequence[Test], uncovered: Collection[int]) -> None:
        """Check that each requirement is either covered or listed as uncovered, and not both."""
        self._coverage.check(tests, uncovered)


class _Runs:
    """The checks that replay the tokens of one process."""

    def __init__(
        self,
        process: Process,
        unsteered: Collection[str],
        approximate: Collection[str],
        fixed: Collection[str],
    ) -> None:
        self._process = process
        self._handlers = [node for node in process.nodes if node.compensates and node.undoes]
        self._tokens = TokenReplayer(process)
        self._decisions = Decisions(process, unsteered, approximate, fixed)
        self._scripts = Scripts(process)
        self._is_whole = cache(partial(_check_firing, process, Catchers(process)))

    def check(self, test: Test) -> None:
        replay = self._tokens.follow(test.events, set(test.first_events))
        for firing in replay.firings.values():
            if not self._is_whole(tuple(firing.hops)):
                is_excused = replay.is_cut_short(firing) or replay.stops_in_handler(firing)
                require(is_excused, "a split leaves out a branch", firing.hops[0])
        check_compensation(self._process, self._handlers, test.events)
        self._scripts.check(test, replay)
        self._decisions.check(test, replay)


def _check_firing(process: Process, catchers: Catchers, hops: tuple[Hop, ...]) -> bool:
    """Run the checks that need only a firing's hops. Return whether no branch is missing."""
    catchers.check(hops)
    return check_split(process, hops)
