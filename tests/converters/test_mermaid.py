"""Mermaid's syntax, its marks and its subgraphs. Mermaid's own parser is the judge."""

import csv
from collections import Counter

import pytest
from helpers import CORPUS, ROOT, SAMPLES, generated, needs_corpus, priopath, refusal, warned
from mermaid_charts import our_graph, random_chart, their_graph, verdicts
from priopath import converters, core
from priopath.cli.flowcharts import worth_testing
from priopath.converters.flowchart.blocks import blocks_in
from priopath.converters.source import Source
from priopath.core.errors import ForeignFileError, TooLargeError
from priopath.core.model.priorities import flow_priorities

REAL = CORPUS / "mermaid"


@pytest.fixture
def read(tmp_path):
    def chart(text):
        (tmp_path / "chart.mmd").write_text(text, encoding="utf-8")
        [process] = converters.read(tmp_path / "chart.mmd")
        return process

    return chart


def flow_ids(process):
    return " ".join(sorted(process.flow))


ARROWS = {
    "A --> B --> C": "A>B B>C",
    "A & B --> C & D": "A>C A>D B>C B>D",
    "A-->B;B---C;C==>D;": "A>B B>C C>D",
    "A <--> B": "A>B B>A",
    "A --> B ~~~ C": "A>B",
    "A\n  -->\n  B": "A>B",
    "dev---ops": "dev>ps",
    "step-1 --> a.b --> 审批": "a.b>审批 step-1>a.b",
    "A pay@--> B\npay@{ animate: true }": "pay",
    "A -->|x| B\nA -- y --> B\nA --> B": "A>B A>B:x A>B:y",
    "endpoint --> classic --> styles": "classic>styles endpoint>classic",
}
SUBGRAPHS = {
    "A --> S --> D\nsubgraph S\nB --> C\nend": "A>B B>C C>D",
    "A --> S --> D\nsubgraph S [Both]\nB\nC\nend": "A>S S>D",
    "A --> S --> D\nsubgraph S\nB --> C{Again?} --> B\nend": "A>B B>C C>B C>D",
    "A --> S\nsubgraph S\nT --> D\nsubgraph T\nB --> C\nend\nend": "A>B B>C C>D",
    "A --> S --> B\nsubgraph S\nB --> C\nend": "A>S B>C S>B",
    "A --> S\nsubgraph S\nB\nend\nB --> C": "A>B B>C",
}
LABELS = {
    "[Pay<br>now]": "Pay\nnow",
    "(Pay \\n now)": "Pay\nnow",
    '["f(x) | #quot;y#quot; #35;1 &amp; a < b"]': 'f(x) | "y" #1 & a < b',
    '["`**Pay** for_it_now`"]': "Pay for_it_now",
    '[<b class="x">Pay</b>]': "Pay",
    "[fa:fa-car Drive]": "Drive",
    "[/a/b\\]": "a/b",
    ">Flag]": "Flag",
    '@{ shape: doc, label: "Bill, shape: x" }': "Bill, shape: x",
    "[First] --> B\nA[Last]": "Last",
}
ERRORS = {
    "A --> B\nB --> C[f(x)]": (3, "quotes"),
    "A[/data/files] --> B": (2, "quotes"),
    "A --> B[open\nB --> C[Pay]": (2, "Close each bracket"),
    "A --> end": (2, '"End"'),
    "A --> B\n\nend": (4, "closes no subgraph"),
    "subgraph S\nA --> B": (2, "never closed"),
    "A --> B %% why": (2, "comment"),
    "%% why\nA -> B": (3, "A --> B"),
    "A --> B\nB -->\n\n": (3, "stops too early"),
}
MARKED = """flowchart TD
  %% priopath: low
  %% priopath: Q>No medium
  %% priopath: Pay expected="The money is sent"
  Q{Covered?} yes@-->|yes| Pay --> Tell:::high --> Close --> File
  Q -->|no| No:::normal --> Close
  subgraph Office
    Close
  end
  class yes high
  class Office priority-medium
"""


@pytest.mark.parametrize(("text", "flows"), (ARROWS | SUBGRAPHS).items())
def test_arrows(read, text, flows):
    assert flow_ids(read(f"graph TD\n{text}")) == flows


@pytest.mark.parametrize(("text", "name"), LABELS.items())
def test_labels(read, text, name):
    assert read(f"graph TD\nA{text} --> B").node["A"].name == name


def test_shapes(read):
    process = read(
        "graph TD\nA([Go]) --> B(Do) --> C{Which} --> D((Out)) & F@{ shape: fork }\nF --> G & H"
    )
    kinds = [node.kind for node in process.nodes]
    assert kinds == ["start", "task", "exclusive", "end", "parallel", "task", "task"]


def test_a_subgraph_is_a_lane_only_if_it_says_so(read):
    body = " LR\nsubgraph S [Clerk]\nsubgraph T\nA\nend\nend\nA --> B\n"
    assert not read("graph" + body).lanes
    for process in read(f"graph{body}class S lane"), read("swimlane-beta" + body):
        assert [lane.name for lane in process.lanes] == ["Clerk"]
        assert [node.lane for node in process.nodes] == ["S", ""]


@pytest.mark.parametrize(("text", "expected"), ERRORS.items())
def test_a_syntax_error_names_its_line_in_the_file(tmp_path, text, expected):
    line, cure = expected
    page = tmp_path / "page.md"
    page.write_text(f"# Title\n\n```mermaid\n---\ntitle: T\n---\ngraph TD\n{text}\n```\n")
    message = refusal(priopath("check", page))
    assert f"page.md: line {line + 6}: " in message
    assert cure in message


@pytest.mark.parametrize("header", ["flowchrt TD", "Graph TD", "flowchart XY", ""])
def test_a_wrong_header_is_an_error_and_no_other_kind_of_diagram(read, header):
    with pytest.raises(core.PriopathError, match=r"line \d"):
        read(f"{header}\nA --> B")
    with pytest.raises(ForeignFileError):
        read("gitGraph\ncommit")


def test_marks(read):
    process = read(MARKED)
    assert flow_priorities(process) == {
        "yes": "high",
        "Pay>Tell": "low",
        "Tell>Close": "high",
        "Close>File": "medium",
        "Q>No": "medium",
        "No>Close": "low",
    }
    assert (process.priority, process.node["Pay"].expected) == ("low", "The money is sent")
    assert not process.warnings


def test_a_mark_with_a_slip_is_a_warning(read):
    slips = "%% priopath: Z high\n%% priopath: A hihg\n%% priopath: B prioity=low"
    process = read(f"graph TD\nA --> B\n{slips}")
    assert sorted(warned(process)) == [
        ("unknown-id", "Z"),
        ("unknown-priority", "A"),
        ("unknown-priority", "B"),
    ]


def test_a_sheet_marks_a_chart(tmp_path):
    (tmp_path / "c.mmd").write_text("graph TD\nQ{Ok?} -->|yes| A[Pay] --> Z\nQ -->|no| Z")
    (tmp_path / "s.csv").write_text("id,priority\nQ>Z,high\nA,medium\n")
    [process] = generated(tmp_path / "c.mmd", "--priorities", tmp_path / "s.csv")
    assert [test["priority"] for test in process["tests"]] == ["high", "medium"]


def test_a_few_words_cannot_ask_for_a_million_arrows(read):
    many = " & ".join(f"n{number}" for number in range(1000))
    with pytest.raises(TooLargeError):
        read(f"graph TD\n{many} --> {many}")


@pytest.mark.slow
def test_mermaid_agrees_on_fixtures_and_random_charts():
    bodies = [*ARROWS, *SUBGRAPHS, *ERRORS, *(f"A{text} --> B" for text in LABELS)]
    bodies = [body for body in bodies if "#35;" not in body]  # it keeps a numbered entity
    texts = [MARKED, *(f"graph TD\n{body}" for body in bodies), *map(random_chart, range(300))]
    for page in SAMPLES / "flowcharts/returns.md", ROOT / "docs/flowcharts.md":
        texts += [b.text for b in blocks_in(Source(str(page))) if b.language == "mermaid"]
    judged = verdicts(texts)
    for text, verdict in zip(texts, judged, strict=True):
        assert our_graph(text) == their_graph(verdict), text
    assert sum("error" in verdict for verdict in judged) == len(ERRORS)


@needs_corpus
@pytest.mark.slow
def test_mermaid_agrees_on_every_real_chart():
    blocks = [block for path in REAL.glob("*md") for block in blocks_in(Source(str(path)))]
    texts = [block.text for block in blocks if block.language == "mermaid"]
    charts = [pair for pair in zip(texts, verdicts(texts), strict=True) if "other" not in pair[1]]
    assert len(charts) > 100
    for text, verdict in charts:
        assert our_graph(text) == their_graph(verdict), text


def real_pages():
    """Each page's charts, and how many diagrams of each kind it has (model-labelled)."""
    with (REAL / "SOURCES.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    for row in rows:
        kinds = Counter()
        for kind, _, count in (each.partition("=") for each in row["kind"].split("; ")):
            kinds[kind.partition(":")[0]] += int(count or row["diagrams"])
        try:
            yield converters.read(REAL / row["file"]), kinds
        except ForeignFileError:
            yield [], kinds


@needs_corpus
def test_real_processes_are_found_and_other_diagrams_are_not():
    total = Counter()
    for charts, kinds in real_pages():
        chosen = len(worth_testing(charts).processes)
        total += kinds + Counter(found=min(chosen, kinds["process"]))
        total += Counter(wrong=max(0, chosen - kinds["process"]))
    assert total["found"] >= 0.8 * total["process"] > 50
    assert total["wrong"] <= 0.1 * total["not-process"]


@needs_corpus
@pytest.mark.slow
def test_the_flows_of_real_charts_are_in_tests():
    flows = tested = 0
    for charts, _ in real_pages():
        for process in charts:
            flows += len(process.flows)
            tested += len({edge for test in core.generate(process).tests for edge in test.edges})
    assert tested >= 0.98 * flows > 1000


def test_subgraphs_are_not_nested_without_bound(read):
    with pytest.raises(core.PriopathError, match="line 52: subgraphs are nested too deep"):
        read("graph TD\n" + "subgraph S\n" * 60 + "A --> B\n" + "end\n" * 60)


def test_a_secret_is_in_no_id_and_no_error(read):
    process = read("graph TD\nA -->|password=hunter2x| B\nA -->|other| B")
    assert "hunter2x" not in repr(process)
    with pytest.raises(core.PriopathError, match="line 2") as error:
        read("graph TD\nA[log in (password=hunter2x)] --> B")
    assert "hunter2x" not in str(error.value)
