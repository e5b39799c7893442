"""PlantUML's own parser judges the reader, and real diagrams get their tests."""

import csv
import re

import pytest
import random_plantuml
from helpers import CORPUS, SAMPLES, generated, needs_corpus
from plantuml_judge import ours, parsed, theirs
from priopath import converters, core
from priopath.core.errors import ForeignFileError
from random_plantuml import diagram

REAL = CORPUS / "plantuml"
# Forms that no random diagram has. " / " parts the lines.
FORMS = [
    r"#red/white:a; / :b; <<input>> / * c / :d;; / :Table / |= x |= y | / |1|2|;",
    "if (a / b) then (y / z) / :c; / else (n (m)) / :d; / endif / -> next;",
    "if (a) equals (5) then / :b; / else if (c) is (d) then / :e; / endif;",
    "#pink:if (a) then (y) / :b; / kill / else (-[#red]->n) / :c; / endif",
    "if (a) then when y / :b; / else when n / :c; / endif",
    "repeat / :a; / repeatwhile (b) not (done) / while (c) / end while",
    "fork / :a; / forkagain / :b; / detach / fork again / endfork",
    "fork / :a; / fork again / :b; / end merge",
    "-[#red,dashed]-> a / b; / :c; / -> / :d;",
    'partition "P q" #red { / group G / :a; / end group / } / card C { / :b; / }',
    "floating note left: a / note left #pink / b: c / end note / legend right / |a| / endlegend",
    "skinparam { / A b / activity { / C d / } / } / <style> / a { / b c / } / </style> / scale 2",
    "title / A / end title / right header / b / endheader / footer c / !pragma useVerticalIf on",
    "/' a '/ :b; / :c; /' d '/ / :e \\ / f;",
]
LEGACY_FORMS = [
    '(*top) --> A / --> [x] B c d / note right / x / end note / --> "E / f" as e / e --> (*)',
    'partition P { / (*) --> "A" << x >> / } / --> "B" #red / --> "C" as c in P / --> (*)',
    '(*)-->A / if "x" as d then / --> B / else / if y / --> C / end if / endif / d --> (*)',
]


def own_texts():
    texts = [f"|#pink|l| Lane / start / {form} / :last; / stop" for form in FORMS]
    texts += [*LEGACY_FORMS, *(text for text, _ in random_plantuml.MARKED)]
    makers = (random_plantuml.current, random_plantuml.legacy)
    return [
        (SAMPLES / "flowcharts" / "room-booking.puml").read_text("utf-8"),
        *(diagram(text.split(" / ")) for text in texts),
        *(diagram(make(seed)) for make in makers for seed in range(100)),
    ]


def real_texts():
    texts = (path.read_text("utf-8") for path in sorted(REAL.glob("*")))
    return [each for text in texts for each in re.findall(r"(?s)@startuml.*?@enduml", text)]


def graph_of(text, folder):
    (folder / "model.puml").write_text(text, "utf-8")
    try:
        return ours(converters.read(folder / "model.puml")[0])
    except ForeignFileError:
        return None


@pytest.mark.engine
def test_plantuml_reads_the_same_arrows_labels_and_lanes(tmp_path):
    """It is one test, so that Java starts once. Without the corpus, there are no real texts."""
    own, real = own_texts(), real_texts()
    results = parsed(own + real)
    judged = 0
    for text, result in zip(own + real, results, strict=True):
        graph = graph_of(text, tmp_path)
        if result["kind"].startswith("Activity"):
            expected = theirs(result)
            assert graph.arrows() == expected.arrows(), text
            for action in expected.lanes.keys() & graph.lanes.keys():
                assert graph.lanes[action] == expected.lanes[action], text
            judged += 1
        else:
            assert text not in own
            assert graph is None or "Error" in result["kind"], text
    assert judged - len(own) >= (81 if real else 0)


@needs_corpus
@pytest.mark.slow
def test_all_flows_of_real_diagrams_are_in_a_test():
    with (REAL / "SOURCES.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if "activity" in row["kind"]]
    processes = [process for row in rows for process in converters.read(REAL / row["file"])]
    assert len(processes) >= 82
    for process in processes:
        tested = {edge for test in core.generate(process).tests for edge in test.edges}
        assert tested == set(process.flow), process.source


@needs_corpus
@pytest.mark.slow
def test_no_real_diagram_of_another_kind_gets_tests():
    with (REAL / "SOURCES.tsv").open(encoding="utf-8") as file:
        kinds = {row["file"]: row["kind"] for row in csv.DictReader(file, delimiter="\t")}
    tested = {re.split(r"[/\\]", process["source"])[-1] for process in generated(REAL)}
    assert tested == {name for name, kind in kinds.items() if "activity" in kind}
