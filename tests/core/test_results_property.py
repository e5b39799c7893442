"""Whatever the format, order and mix of results, a path passes only by a whole, current test."""

import json
import random
from dataclasses import replace
from typing import NamedTuple

import openpyxl
import pytest
from priopath import core
from priopath.converters.run_results import read_results
from priopath.core.results import path_verdicts, with_results

FAULTS = ("step", "hook", "background")


class Attempt(NamedTuple):
    """What really happened."""

    test: object
    revision: int
    outcome: str  # "passed", "begun", or one of FAULTS
    day: int  # 0 if its file has no dates
    is_foreign: bool

    def name(self, rng):
        title = "Ends with Lent" if self.is_foreign else rng.choice([self.test.title, "Our words"])
        if self.revision == 1:
            return rng.choice([f"{title} ({self.test.id})", f"{self.test.id}_{title[0:4]}()"])
        spelling = rng.choice(["{t} ({i}.{r})", "test_{t}_{i}{r}", "{i}_{r}_{t}[1]"])
        return spelling.format(t=title, i=self.test.id, r=self.revision)

    @property
    def group(self):
        return "Lend" if self.is_foreign else "Pay out"

    @property
    def statuses(self):
        last = {"passed": "passed", "begun": ""}.get(self.outcome, "failed")
        return ["passed"] * (len(self.test.script) - 1) + [last]

    @property
    def date(self):
        return f"2031-03-{self.day:02}T09:00:00" if self.day else ""


def junit(attempts, path, rng):
    suites = []
    for each in attempts:
        inside = {"passed": "", "begun": "<skipped/>", "step": "<failure/>"}.get(
            each.outcome, "<error/>"
        )
        case = f'<testcase name="{each.name(rng)}" classname="{each.group}">{inside}</testcase>'
        suites.append(f'<testsuite timestamp="{each.date}">{case}</testsuite>')
    path.write_text(f"<testsuites>{''.join(suites)}</testsuites>")


def cucumber(attempts, path, rng):
    def step(status):
        return {"name": "it", "result": {"status": status or "undefined"}}

    features = []
    for each in attempts:
        is_around = each.outcome in ("hook", "background")
        steps = [step("passed" if is_around else status) for status in each.statuses]
        steps[-1]["after"] = [step("failed" if each.outcome == "hook" else "passed")]
        before = step("failed" if each.outcome == "background" else "passed")
        scenario = {"name": each.name(rng), "start_timestamp": each.date, "steps": steps}
        background = {"type": "background", "steps": [before]}
        features.append({"name": each.group, "elements": [background, scenario]})
    path.write_text(json.dumps(features))


def rows(attempts, rng):
    yield ["Title", "References", "Section", "Step", "Status", "Date"]
    for each in attempts:
        reference = each.test.id + (f".{each.revision}" if each.revision > 1 else "")
        case = ["Ends with Lent" if each.is_foreign else each.test.title, reference, each.group]
        for number, status in enumerate(each.statuses, 1):
            if status or rng.random() < 0.5:  # a step that was not done may have no row
                yield [*case, str(number), status, each.date]
            case = [""] * 3


def table(attempts, path, rng):
    path.write_text("\n".join(map(";".join, rows(attempts, rng))))


def workbook(attempts, path, rng):
    book = openpyxl.Workbook()
    for some in (attempts[::2], attempts[1::2]):
        sheet = book.create_sheet()
        for row in rows(some, rng):
            sheet.append(row)
    book.save(path)


def made_up(tests, rng):
    test = rng.choice(tests)
    revision = rng.choice([test.revision] * 3 + [1, 2, 3])
    outcome = rng.choice(["passed"] * 5 + ["begun", *FAULTS])
    return Attempt(test, revision, outcome, rng.choice([0, 1, 2, 3]), rng.random() < 0.15)


@pytest.mark.parametrize("seed", range(4))
def test_a_path_passes_only_if_the_current_revision_of_a_test_passed_in_full(bpmn, tmp_path, seed):
    rng, proven = random.Random(seed), 0
    plain = core.generate(bpmn("start > a > xor > b > end1; xor > c > d > end2; xor > end3"))
    for _ in range(40):
        tests = [
            replace(test, title=f"Way {at}", revision=rng.randint(1, 3))
            for at, test in enumerate(plain.tests)
        ]
        suite = replace(plain, tests=tuple(tests), process=replace(plain.process, name="Pay out"))
        attempts, results = [], []
        for number in range(rng.randint(1, 3)):
            some = [made_up(tests, rng) for _ in range(rng.randint(1, 4))]
            path = tmp_path / f"results{number}"
            rng.choice([junit, cucumber, table, workbook])(some, path, rng)
            attempts += some
            results += read_results(str(path))[0]
        [judged], _ = with_results([suite], results)
        assert with_results([suite], rng.sample(results, len(results)))[0] == [judged]

        may_pass = set()
        for test in tests:
            own = [a for a in attempts if a.test is test and a.revision == test.revision]
            own = [a for a in own if not a.is_foreign]
            passes = [a.day for a in own if a.outcome == "passed"]
            failures = [a.day for a in own if a.outcome in FAULTS]
            if passes and all(0 < day < max(passes) for day in failures):
                may_pass.update(test.covers)
            if own and len(passes) == len(own):
                assert judged.verdicts[test.id] == "passed"
        passed = {path for path, verdict in path_verdicts(judged).items() if verdict == "passed"}
        assert passed <= may_pass
        proven += len(passed)
    assert proven
