"""Reword a test's inputs and its end for a person. What a driver is handed stays as it is."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from msgspec import structs

from ...core.model.execution import TimerKind
from ...core.model.process import Branching, Node, one_line
from ...core.model.script import Action, ScriptStep
from ...core.model.suite import Test
from .branches import decision
from .endings import failed_parts, final_end, remarks_on_end, way_to
from .language import Language, Sentence
from .lines import Choice, Line, NarratedStep
from .manual_data import ManualData
from .names import Names
from .plain import duration_text, without_code

_Texts = tuple[str, ...]


class ManualWriter:
    """Completes the steps of one suite. Steps that stay alike are still shared between tests."""

    def __init__(self, names: Names, language: Language) -> None:
        self.process, self.names, self.language = names.process, names, language
        self._data = ManualData(self.process, language)
        self._decision = cache(partial(decision, names=names, language=language))
        self._step = cache(self._new_step)

    def steps(self, test: Test, worded: Sequence[NarratedStep]) -> list[NarratedStep]:
        end = final_end(self.process, test)
        steps: list[NarratedStep] = []
        for step, narrated in zip(test.script, worded, strict=True):
            notes = list(self._notes(step))
            if not steps and (free := self._data.free(test)):
                notes.append(self.language.manual["any_value"].format(names=", ".join(free)))
            ends_at = end if len(steps) == len(worded) - 1 else None
            way = way_to(ends_at, test, self.names) if ends_at else None
            remarks = list(failed_parts(step, end, way, self.names, self.language))
            if ends_at:
                remarks += remarks_on_end(ends_at, way, self.names, self.language)
            lines = (*narrated.arranged, *narrated.actions)
            given = tuple(self._data.given(n.data, step, test) if n.data else () for n in lines)
            ending = ends_at.id if ends_at else ""
            steps.append(
                self._step(narrated, step.choices, given, tuple(notes), tuple(remarks), ending)
            )
        return steps

    def _new_step(
        self,
        step: NarratedStep,
        choices: _Texts,
        given: tuple[_Texts, ...],
        notes: _Texts,
        remarks: _Texts,
        end: str,
    ) -> NarratedStep:
        lines = []
        for line, values in zip((*step.arranged, *step.actions), given, strict=True):
            decisions = self._decisions(choices) if line.choices else ()
            lines.append(structs.replace(line, given=values, decisions=decisions))
        return replace(
            step,
            arranged=lines[: len(step.arranged)],
            actions=lines[len(step.arranged) :],
            outcomes=[self._with_end(line, end) for line in step.outcomes],
            notes=[*step.notes, *notes],
            remarks=remarks,
        )

    def _decisions(self, choices: _Texts) -> tuple[Choice, ...]:
        """A decision that a step passes more than once says which time each answer is for."""
        sources = [self._exclusive_source(choice) for choice in choices]
        seen: Counter[str] = Counter()
        decisions = []
        for choice, source in zip(choices, sources, strict=True):
            question, answer = self._decision(choice)
            seen[source] += 1
            if source and sources.count(source) > 1:
                answer = self.language.names["pass"].format(answer=answer, number=seen[source])
            decisions.append(Choice(question, answer))
        return tuple(decisions)

    def _exclusive_source(self, choice: str) -> str:
        flow = self.process.flow.get(choice)
        return flow.source if flow and self.process.node[flow.source].split is Branching.XOR else ""

    def _with_end(self, line: Line, end: str) -> Line:
        """Name the end that compensation has followed, and drop a name that we made up."""
        if not end or line.sentence not in (Sentence.ENDS, Sentence.ENDS_WITH):
            return line
        words = self.language.manual
        named, plain = words[Sentence.ENDS_WITH].format(event=self.names.of(end)), words["ends"]
        if line.sentence is Sentence.ENDS and self.names.given(end):
            return structs.replace(line, alone=line.alone.replace(plain, named, 1))
        if line.sentence is Sentence.ENDS_WITH and not self.names.given(end):
            return structs.replace(line, alone=line.alone.replace(named, plain, 1))
        return line

    def _notes(self, step: ScriptStep) -> Iterator[str]:
        """How to bring about a timer or a message."""
        node = self.process.node[step.element]
        if key := node.event.correlation_key:
            key = without_code(key) or one_line(key)
            yield self.language.manual["correlated"].format(key=key)
        if step.action is not Action.COMPLETE:
            yield from self._timer_notes(node)

    def _timer_notes(self, node: Node) -> Iterator[str]:
        timer, words = node.event.timer, self.language.manual
        if timer is None or duration_text(timer.setting, self.language.names):
            return
        if not without_code(timer.setting):
            yield words["setting"].format(setting=one_line(timer.setting))
        elif timer.kind is TimerKind.DATE and timer.setting.lstrip('= "')[:1].isdecimal():
            yield words["set_clock"]
