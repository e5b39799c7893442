"""What a run of `generate` takes over from earlier runs: their tests, and the files they used."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..converters import read_suites
from ..core.criteria import Options, for_a_budget
from ..core.errors import PriopathError
from ..core.keep.migration import is_from_earlier_release
from ..core.keep.pairing import earlier_versions
from ..core.keep.revisions import beyond, retired_with
from ..core.model.execution import Engine
from ..core.model.process import Flow, Node, Priority, Process, place_of
from ..core.model.suite import Criteria, Suite
from ..core.pipeline import Run
from ..exporters.narration.language import BUILT_IN
from ..exporters.settings import Wording, wording_of
from .output.stored import Fates

NONE = "none"  # in place of a file, it drops the one that a suite remembers


class Earlier(NamedTuple):
    """The stored suites that bear on a run."""

    own: dict[int, Suite]  # by the position of its process in the run
    strangers: list[Suite]  # those in --keep that belong to none of its processes
    beside: list[Suite]  # those of the folder's other processes


class Files(NamedTuple):
    """The options that hold for a whole run, and that a suite remembers. None if not given."""

    sheets: Sequence[str] | None
    rules: str | None
    language: str | None
    wording: Wording | None
    end_to_end: bool | None


def suites_to_keep(path: str | None) -> list[Suite]:
    suites = read_suites(path) if path else []
    if any(suite.is_part for suite in suites):
        raise PriopathError(
            f"{path}: holds only the tests that --{suites[0].part} wrote. "
            "Name the full suite in --keep."
        )
    return suites


def earlier_suites(processes: Sequence[Process], named: Sequence[Suite], fates: Fates) -> Earlier:
    """Find each process's suite: the one `named` in --keep, or else the one in the folder."""
    pairs = earlier_versions(processes, [suite.process for suite in named])
    own = {position: stored.suite for position, stored in fates.replaced.items()}
    if not any(suite.tests for suite in own.values()):  # as a wrong option leaves them
        own = {}
    own |= {position: named[index] for position, index in pairs.items()}
    paired = set(pairs.values())
    strangers = [suite for index, suite in enumerate(named) if index not in paired]
    return Earlier(dict(sorted(own.items())), strangers, [each.suite for each in fates.staying])


def gone_suites(earlier: Earlier, fates: Fates, read: Collection[str]) -> list[Suite]:
    """The stored suites whose model was deleted, or was `read` and no longer has their process."""

    def identity(suite: Suite) -> tuple[str, str]:
        return os.path.realpath(suite.process.source), suite.process.id

    gone = {identity(each.suite): each.suite for each in fates.gone}
    staying, models = set(map(identity, earlier.beside)), set(map(os.path.realpath, read))
    for suite in earlier.strangers:
        model, _ = key = identity(suite)
        if key not in staying and (model in models or not os.path.lexists(model)):
            gone[key] = suite
    return list(gone.values())


def is_end_to_end(given: Files, is_fresh: bool, named: Sequence[Suite], fates: Fates) -> bool:
    """Whether a run is from end to end: as it is told, or as the suites of its models were."""
    if given.end_to_end is not None or is_fresh:
        return bool(given.end_to_end)
    # Joined pools are like none of the processes as they are read, and so seem to be gone.
    stored = [each.suite for each in (*fates.replaced.values(), *fates.gone)]
    return any(suite.inputs.end_to_end for suite in named or stored)


def remembered(given: Files, suites: Mapping[int, Suite], processes: Sequence[Process]) -> Files:
    """Fill in each option that was not given with what the stored suites were made with."""
    pairs = [(suite, processes[position]) for position, suite in suites.items()]
    sheets, rules, language, wording, end_to_end = given
    if sheets is None:
        sheets = [_found(p, "--priorities", *pair) for pair in pairs for p in pair[0].inputs.sheets]
    if rules is None:
        paths = [_found(s.inputs.rules, "--rules", s, now) for s, now in pairs if s.inputs.rules]
        rules = _the_one(paths, "--rules")
    if language is None:
        language = _the_one([_language_of(*pair) for pair in pairs], "--language")
    if wording is None:
        stored = _the_one([wording_of(suite) for suite in suites.values()], "--wording")
        wording = Wording(stored or Wording.SCRIPT)
    return Files(
        [sheet for sheet in dict.fromkeys(sheets[::-1]) if sheet != NONE][::-1],
        None if rules == NONE else rules,
        None if language == NONE else language,
        wording,
        end_to_end,
    )


def _found(path: str, option: str, suite: Suite, process: Process) -> str:
    """Where a remembered file is now. It moves with its model, as seen from another directory."""
    then, now = (os.path.dirname(each.source) or "." for each in (suite.process, process))
    moved = os.path.normpath(os.path.join(now, os.path.relpath(path, then)))
    for place in [path] if then == now else [moved, path]:
        if os.path.exists(place):
            return place
    raise PriopathError(
        f"{path}: is gone, and the tests of {place_of(process)} were made with it. "
        f"Restore it, name its new place in {option}, or do without it: {option} {NONE}."
    )


def _language_of(suite: Suite, process: Process) -> str:
    if suite.inputs.phrases:
        return _found(suite.inputs.phrases, "--language", suite, process)
    if suite.language not in BUILT_IN:  # release 0.2 did not store the phrase file's name
        raise PriopathError(
            f'the tests of {place_of(process)} are in the language "{suite.language}". '
            "Name its phrase file in --language."
        )
    return suite.language


def _the_one(values: Sequence[str], option: str) -> str | None:
    first, *others = dict.fromkeys(values) or [None]
    if others:
        raise PriopathError(
            f"some of the stored suites were made with {option} {first}, and others with "
            f"{option} {others[0]}. Give {option} for all, or run these models one at a time."
        )
    return first


def reminder(
    given: Files, used: Files, options: Options, engine: Engine | None, suites: Sequence[Suite]
) -> list[str]:
    """A note that names the options which came from the stored suites, and not from the user."""
    words = [f"--priorities {sheet}" for sheet in used.sheets or () if given.sheets is None]
    if used.rules and given.rules is None:
        words.append(f"--rules {used.rules}")
    if used.language not in (None, "en") and given.language is None:
        words.append(f"--language {used.language}")
    if used.wording is Wording.BRIEF and given.wording is None:
        words.append(f"--wording {used.wording}")
    if used.end_to_end and given.end_to_end is None:
        words.append("--end-to-end")
    words += [] if engine else _remembered_engines(suites)
    if any(suite.spending for suite in suites):
        options = for_a_budget(options)
    for criteria in dict.fromkeys(suite.criteria for suite in suites):
        words += _remembered_criteria(criteria, options)
    listed = " ".join(dict.fromkeys(words))
    return [f"as in the last run: {listed}. --fresh starts without."] if words else []


def _remembered_engines(suites: Sequence[Suite]) -> list[str]:
    """Only --engine plans a model for another engine than its own."""
    processes = [suite.process for suite in suites if suite.process.vendor]
    others = {each.engine for each in processes if each.engine is not each.vendor}
    return [f"--engine {engine}" for engine in Engine if engine.vendor in others][:1]


def _remembered_criteria(criteria: Criteria, options: Options) -> list[str]:
    words = []
    if not options.get("tdl") and criteria.tdl_text != Criteria().tdl_text:
        words.append(f"--tdl {criteria.tdl_text}")
    if criteria.happy_path and not options.get("happy_path"):
        words.append("--happy-path")
    for name in ("criterion", "algorithm"):
        if not options.get(name) and getattr(criteria, name) != getattr(Criteria(), name):
            words.append(f"--{name} {getattr(criteria, name)}")
    if criteria.ptl_given and not (criteria.depths or options.get("ptl")):
        words.append(f"--ptl {criteria.ptl}")
    return words


def in_language(suite: Suite, code: str) -> Suite:
    """A stored suite, without its titles if those are in another language."""
    if suite.language == code:
        return suite
    return replace(suite, tests=tuple(replace(test, title="") for test in suite.tests))


def beyond_the_folder(suite: Suite, position: int, earlier: Earlier, fates: Fates) -> Suite:
    """Avoid the revisions that the folder has used, outside the suite that was kept."""
    others = [part for part in fates.parts if part.process.id == suite.process.id]
    stored = fates.replaced.get(position)
    if stored and stored.suite is not earlier.own.get(position):
        others.append(stored.suite)
    used = [*fates.retired, *(test for other in others for test in retired_with(other))]
    return beyond(suite, used) if used else suite


def forgotten_sheets(run: Run, files: Files) -> dict[int, str]:
    """A note for each process, by its position, that may have lost the marks of a sheet.

    A suite of 0.1 or 0.2 does not say which sheets it was made with.
    """
    notes = {}
    for each in run.system.members:
        if each.stored and is_from_earlier_release(each.stored) and files.sheets is None:
            now = each.process
            present = now.node.keys() | now.flow.keys()
            if (_marked(each.stored.process) & present) - _marked(now):
                notes[each.position] = (
                    f"{place_of(now)} has lost priorities or wordings. If those came from a "
                    "sheet, restore the JSON's copy, and name the sheet once in --priorities."
                )
    return notes


def _marked(process: Process) -> set[str]:
    elements: list[Node | Flow] = [*process.nodes, *process.flows]
    urgent = Priority.HIGH, Priority.MEDIUM
    return {each.id for each in elements if each.step or each.expected or each.priority in urgent}


def as_before(suite: Suite, stored: Suite) -> Suite:
    """If no test has changed, let a suite go on reporting the last run that changed one.

    Its files then keep their bytes, and the lists of new and mended tests wait for their import.
    """
    changes = suite.changes
    if not changes or changes.repaired or changes.added or changes.dropped or changes.touched:
        return suite
    is_same_problem = set(suite.requirements) == set(stored.requirements) and not any(changes.edit)
    if stored.changes:
        suite = replace(suite, changes=replace(stored.changes, fresh_length=changes.fresh_length))
    elif is_same_problem and changes.fresh_length >= suite.steps:
        suite = replace(suite, changes=None)
    else:  # it was the shortest suite of another problem
        return suite
    if is_same_problem:
        return replace(suite, optimal=stored.optimal, lower_bound=stored.lower_bound)
    return suite
