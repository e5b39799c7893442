"""A test's values as a manual tester needs them.

An engine must be given every variable that the process reads, so a script has made-up values such
as "example-clerk", and dates that lie safely in the future. A person is told what they stand for.
"""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property

from ...core.graphs import reachable
from ...core.model.behaviour import condition_of
from ...core.model.conditions import comparisons, variables_of
from ...core.model.data import flattened, is_part, nested, root
from ...core.model.execution import ValueType
from ...core.model.process import Process, one_line
from ...core.model.script import Datum, ScriptStep
from ...core.model.suite import Test
from ...core.planning.data.guards import Guards
from ...core.planning.data.inferred_types import any_text
from .language import Language
from .values import literal

_TIMES = {
    ValueType.DATE: "date",
    ValueType.DATE_TIME: "date",
    ValueType.DURATION: "duration",
    ValueType.CYCLE: "duration",
}


class ManualData:
    """Words the values of one process."""

    def __init__(self, process: Process, language: Language) -> None:
        self.process, self.words = process, language.manual

    def given(self, data: Mapping[str, Datum], step: ScriptStep, test: Test) -> tuple[str, ...]:
        """Those of a step's values that matter, each as `name = value`."""
        exact: dict[str, Datum] = {}
        described = []
        for name, value in _leaves(data):
            if self._is_overruled(name, step):
                continue
            if value == any_text(name) and name in self._only_required:
                is_noted = root(name) in self._needed_later
                text = self.words["any_noted" if is_noted else "any_filled"]
                described.append(f"{one_line(name)} = {text}")
            elif not self._is_made_up(name, value):
                exact[name] = value
            elif text := self._described(name, value, test):
                described.append(f"{one_line(name)} = {text}")
        if len(exact) < len(_leaves(data)):
            data = nested(exact)
        texts = [f"{one_line(name)} = {self._literal(name, value)}" for name, value in data.items()]
        return (*texts, *described)

    def free(self, test: Test) -> list[str]:
        """The variables of a test for which any value will do."""
        names = []
        for step in test.script:
            for data in filter(None, (step.data, *(entry.data for entry in step.then))):
                for name, value in _leaves(data):
                    if self._is_made_up(name, value) and not self._described(name, value, test):
                        names.append(name)
        return [one_line(n) for n in dict.fromkeys(names) if root(n) not in self._in_guards]

    def _literal(self, name: str, value: Datum) -> str:
        """A list's length matters, even where its items are made up."""
        made_up = rf'"{re.escape(any_text(name))}(\.[^"]*)?"(?=[],}}])'
        return re.sub(made_up, lambda _: self.words["any_item"], literal(value))

    def _is_made_up(self, name: str, value: Datum) -> bool:
        """A value that neither a guard nor the user has asked for, and that counts nothing."""
        if isinstance(value, list) or name in self._compared:  # which spares most the slow `Guards`
            return False
        if name in self._guards.domains or root(name) in self._counts:
            return False
        return repr(value) == repr(self._guards.types.example(name))

    def _described(self, name: str, value: Datum, test: Test) -> str:
        """What a made-up value must be like, or "" if nothing depends on it."""
        timers = [timer for timer, read in self._timers.items() if name in read]
        if timers and (kind := _TIMES.get(self._guards.types.of.get(name, ValueType.ANY))):
            for number, step in enumerate(test.script, 1):
                if step.element in timers:
                    return self.words[f"near_{kind}"].format(number=number)
            return self.words[f"far_{kind}"]
        if timers:
            return self.words["any_noted"] if isinstance(value, str) else literal(value)
        return self.words["any_noted"] if root(name) in self._needed_later else ""

    def _is_overruled(self, name: str, step: ScriptStep) -> bool:
        """Whether the tester is told to make every guard false that reads a variable.

        Its value is then one way among others, and may be an odd one: `tries = 3` makes
        `wrong code and tries < 3` false, but so does the right code at the first try.
        """
        false = {need.element for need in step.needs if not need.holds}
        false -= {need.element for need in step.needs if need.holds}
        if not false or name in self._guards.types.of:
            return False
        readers = {element for element, read in self._read_by.items() if name in read}
        return bool(readers) and readers <= false

    @cached_property
    def _guards(self) -> Guards:
        return Guards(self.process, ())

    @cached_property
    def _compared(self) -> set[str]:
        conditions = filter(None, (condition_of(self.process, flow) for flow in self.process.flows))
        return {each.term.variable for each in comparisons(*conditions)}

    @cached_property
    def _read_by(self) -> dict[str, set[str]]:
        conditions = self._guards.conditions | self._guards.events
        return {name: self._with_sources(variables_of(each)) for name, each in conditions.items()}

    @cached_property
    def _only_required(self) -> set[str]:
        """The variables of which guards ask only whether they have a value."""
        read, compared = set(), set()
        for each in comparisons(*self._guards.conditions.values(), *self._guards.events.values()):
            read.add(each.term.variable)
            if each.other not in (None, "") or each.term.measure:
                compared |= variables_of(each)
        return self._with_sources(read) - self._with_sources(compared)

    @cached_property
    def _timers(self) -> dict[str, set[str]]:
        """The variables that each timer's setting depends on."""
        found = {}
        for node in self.process.nodes:
            if timer := node.event.timer:
                read = [use.variable for use in node.uses if use.variable in timer.setting]
                found[node.id] = self._with_sources(read)
        return found

    @cached_property
    def _counts(self) -> set[str]:
        """The names in what says how many instances of an activity run."""
        expressions = [each for node in self.process.nodes for each in node.task.expressions]
        settings = ("loopCardinality", "completionCondition")
        return self._named_in(text for setting, text in expressions if setting in settings)

    @cached_property
    def _in_guards(self) -> set[str]:
        """The names in guards, also in those that are not understood."""
        return self._named_in(flow.guard for flow in self.process.flows)

    @cached_property
    def _needed_later(self) -> set[str]:
        """The names in correlation keys, in expected results, and in labels that show a value."""
        texts = [flow.expected for flow in self.process.flows]
        for node in self.process.nodes:
            texts += [node.event.correlation_key, node.expected]
            texts += re.findall(r"[$#]\{.*?\}", f"{node.name} {node.event.name}")
        return self._named_in(texts)

    def _named_in(self, texts: Iterable[str]) -> set[str]:
        return set(map(root, self._with_sources(re.findall(r"\w+", " ".join(texts)))))

    def _with_sources(self, names: Iterable[str]) -> set[str]:
        """Some variables, and those that mappings copy to them."""
        copies = [each for node in self.process.nodes for each in node.mappings if each.copies]

        def sources(name: str) -> list[str]:
            return [each.copies for each in copies if is_part(name, each.target)]

        return set(reachable(names, sources))


def _leaves(data: Mapping[str, Datum]) -> list[tuple[str, Datum]]:
    """Each value by its dotted name, but for the objects that have properties."""
    flat = list(flattened(data))
    owners = {name.rpartition(".")[0] for name, _ in flat}
    return [(name, value) for name, value in flat if value != {} or name not in owners]
