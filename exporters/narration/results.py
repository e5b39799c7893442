"""What is said of results, wherever they are shown."""

from collections.abc import Sequence
from typing import NamedTuple

from ...core.model.suite import Remark, Suite, Test, Verdict
from ...core.results import RunSummary, all_tests, untested_flows
from .summary import counted

FLAKY, BLOCKED = "flaky", "blocked"


class Caveat(NamedTuple):
    """What must stand beside a percentage, as that alone would promise too much."""

    text: str
    meaning: str
    is_failure: bool = False


def state_of(suite: Suite, test: Test) -> str:
    """Its verdict, or the word that says more. Nothing if the suite has no results."""
    remark = suite.remarks.get(test.id, Remark())
    if remark.flaky or remark.blocked:
        return FLAKY if remark.flaky else BLOCKED
    return suite.verdicts[test.id] if suite.verdicts else ""


def remark_lines(suite: Suite, test: Test) -> list[str]:
    """Why it is flaky or has not run, who tested it, and its defect."""
    remark = suite.remarks.get(test.id, Remark())
    why = remark.reason
    if remark.flaky:
        why = "Passed after a failed attempt" + (f": {why}" if why else ".")
    labelled = (("Tester", remark.tester), ("Defect", remark.defect))
    who = " · ".join(f"{word}: {text}" for word, text in labelled if text)
    return [line for line in (why, who) if line]


def remark_counts(suites: Sequence[Suite]) -> dict[str, int]:
    remarks = [remark for suite in suites for remark in suite.remarks.values()]
    return {FLAKY: sum(r.flaky for r in remarks), BLOCKED: sum(r.blocked for r in remarks)}


def verdicts_text(suites: Sequence[Suite]) -> str:
    """Such as "2 passed, 0 failed, 1 not run; among them 1 flaky and 1 blocked"."""
    tests = all_tests(suites)
    text = ", ".join(f"{tests[verdict]:,} {verdict}" for verdict in Verdict)
    among = [f"{count:,} {word}" for word, count in remark_counts(suites).items() if count]
    return f"{text}; among them {' and '.join(among)}" if among else text


def caveats(run: RunSummary, suite: Suite | None = None) -> list[Caveat]:
    """Those of a whole run, or those for the page of one `suite` in it."""
    found = []
    if run.stray_failures:
        text = f"{counted(len(run.stray_failures), 'failure')} outside the tests"
        found.append(Caveat(text, "\n".join(run.stray_failures), is_failure=True))
    if run.is_part:
        meaning = "These are the results of some tests, and say nothing of the whole suite."
        found.append(Caveat("only a part of the suite", meaning))
    if run.is_sample:
        meaning = "The required paths are too many to list, and the others are not counted."
        found.append(Caveat("only a sample of the required paths", meaning))
    if untested := run.untested_processes:
        text = f"{len(untested):,} of {counted(run.processes, 'process')} in no test"
        found.append(Caveat(text, f"Nothing is known of: {', '.join(untested)}."))
    meaning = "No result says anything of these, whatever the percentage."
    flows = {"": (run.untested_flows, run.flows)}
    if suite and run.processes > 1:
        flows = {" here": (len(untested_flows(suite)), len(suite.process.flows))}
        flows[" of all processes"] = (run.untested_flows, run.flows)
    for where, (lacking, total) in flows.items():
        if lacking:
            text = f"{lacking:,} of {counted(total, 'flow')}{where} in no test"
            found.append(Caveat(text, meaning))
    if run.unread:
        text = f"{counted(len(run.unread), 'model')} could not be read"
        found.append(Caveat(text, "\n".join(run.unread)))
    return found
