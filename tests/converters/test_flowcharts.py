"""What boxes and arrows mean, and how diagrams are found in a page. The charts are in Mermaid."""

import random

import pytest
from helpers import runs, story
from priopath import converters, core
from priopath.core.model.process import Origin, label


@pytest.fixture
def page(tmp_path):
    def read(text, name="page.md"):
        (tmp_path / name).write_bytes(text.encode())
        return converters.read(tmp_path / name)

    return read


@pytest.fixture
def chart(page):
    return lambda text, name="chart": page(f"graph TD\n{text}", f"{name}.mmd")[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A --> B & C", ["A>B", "A>C"]),
        ("A & B --> C", ["A>C", "B>C"]),
        ("A --> Q{Again?} --> A & Z", ["A>Q Q>A A>Q Q>Z"]),
        ("A --> B\nA --> B", ["A>B"]),
        ("A --> B\nA -.-> Remark", ["A>B"]),
        ("A --> B --> C\nA & B -.-> Ledger", ["A>B B>C"]),
        ("A --> Q{Ok?} --> B & C\nRemark -.-> Q", ["A>Q Q>B", "A>Q Q>C"]),
        ("A -.-> B", ["A>B"]),
        ("Q{Ok?} --> A\nQ -.-> B", ["Q>A", "Q>B"]),
        ("A --> B\nA -. on error .-> C", ["A>B", "A>C"]),
    ],
)
def test_runs(chart, text, expected):
    suite = core.generate(chart(text))
    assert runs(suite) == expected
    assert not suite.process.warnings


def test_what_is_no_step_is_reported(chart):
    process = chart("A --> B\nA -. writes .-> Log\nLegend")
    assert process.node["A"].notes == ("writes: Log",)
    hints = " ".join(hint.message for hint in process.hints)
    assert '"writes: Log" is read as a note' in hints
    assert 'no arrow touches "Legend"' in hints


def test_the_branches_of_a_marked_fork_join(chart):
    text = "A --> B & Q\nQ{Ok?} -->|yes| C\nQ -->|no| D\nB & C & D --> Z\n%% priopath: A split=fork"
    suite = core.generate(chart(text))
    assert not suite.process.warnings
    assert len(suite.tests) == 2
    for steps in story(suite):
        assert (steps.count('"B" is done'), steps.count('"Z" is done')) == (1, 1)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("X[🚀 Start] --> B", "start"),
        ("A --> X{End}", "end"),
        ("A --> X[Done?]", "task"),
        ("A --> X([Wait]) --> B", "task"),
        ("A --> X((1)) --> B", "exclusive"),
        ("A --> X{Start the job} --> B", "task"),
        ("A & B --> X{ } --> C", "exclusive"),
        ("A --> X{Ok?} -->|yes| B", "exclusive"),
        ("A --> X[Ok?] --> B & C", "exclusive"),
    ],
)
def test_a_shape_is_what_its_text_and_arrows_make_it(chart, text, kind):
    assert chart(text).node["X"].kind == kind


def test_a_box_that_says_yes_is_an_answer(chart):
    suite = core.generate(chart("A --> Q{Ok?} --> Y[Yes] --> B\nQ --> N[No] --> C"))
    assert (suite.process.flow["Q>Y"].name, suite.process.flow["Q>N"].name) == ("Yes", "No")
    assert not any('"Yes"' in step for steps in story(suite) for step in steps)


@pytest.mark.parametrize(
    ("text", "name", "is_process"),
    [
        ("A --> Q{Which} --> B & C", "chart", True),
        ("Start --> A --> B", "chart", True),
        ("A -->|yes| B\nA -->|no| C", "chart", True),
        ("A --> B --> C --> D", "Release workflow", True),
        ("A --> B --> C --> D", "Data flow", False),
        ("A --> B --> C --> D", "Layers", False),
        ("Web & App --> Api --> Db & Cache", "Request flow", False),
        ("User((User)) --> Gate{Gateway} --> Db[(Db)]", "chart", False),
    ],
)
def test_a_process_is_told_from_a_sketch(chart, text, name, is_process):
    assert (chart(text, name).origin is not Origin.SKETCH) == is_process


@pytest.mark.parametrize(
    "text",
    [
        "# Pay\n```mermaid\ngraph TD\nA --> B\n```",
        "# Pay\r\n~~~ Mermaid\r\ngraph TD\r\nA --> B\r\n~~~\r\n",
        "# **Pay** {#pay}\n```{mermaid}\ngraph TD\nA --> B\n```",
        "# Pay\n::: mermaid\ngraph TD\nA --> B\n:::",
        "# Pay\n```\ngraph TD\nA --> B\n```",
        "Pay\n===\n> ```mermaid\n> graph TD\n> A --> B\n> ```",
        "<h1 align=center>\n\n## Pay\n<details>\n```mermaid\ngraph TD\nA --> B\n```\n</details>",
        "# Pay\n!!! note\n\n    ```mermaid\n    graph TD\n    A --> B\n    ```",
        "---\nkey: value\n---\n```mermaid\ngraph TD\nA --> B\n```",
        '# Other\n```mermaid\n---\ntitle: "Pay"\n---\ngraph TD\nA --> B\n```',
        "# Pay\n```dot\ngraph { a -- b }\n```\n```mermaid\npie\n```\n```mermaid\ngraph\nA-->B\n```",
    ],
)
def test_a_chart_is_found_in_a_page_and_named_by_its_heading(page, text):
    [process] = page(text, "Pay.md" if text.startswith("---") else "page.md")
    assert (process.id, process.name, list(process.flow)) == ("pay", "Pay", ["A>B"])
    assert "A --> B" in text.replace("A-->B", "A --> B").split("\n")[process.flows[0].line - 1]


def test_charts_under_one_heading_do_not_go_by_their_order(page):
    blocks = [f"```mermaid\ngraph TD\n{first} --> Z\n```\n" for first in ("Ask", "Bill")]
    for order in blocks, blocks[::-1]:
        found = {(p.id, label(p), p.flows[0].id) for p in page("# Pay\n" + "".join(order))}
        assert found == {("pay-ask", "Pay: Ask", "Ask>Z"), ("pay-bill", "Pay: Bill", "Bill>Z")}


@pytest.mark.parametrize("seed", range(60))
def test_one_more_line_changes_no_other_tests_id(chart, seed):
    """A new branch, anywhere in the text, leaves every stored test as it is. A line that adds no
    branch changes nothing, even without a stored suite."""
    rng = random.Random(seed)
    pairs = [(number, number + 1) for number in range(5)]
    pairs += [(rng.randint(1, 4), rng.randint(1, 6)) for _ in range(3)]
    lines = [f"n{a} -->|case {number}| n{b}" for number, (a, b) in enumerate(pairs)]

    def suite_with(line, **options):
        at = rng.randint(0, len(lines))
        return core.generate(chart("\n".join([*lines[:at], line, *lines[at:]])), **options)

    def tests(suite):
        flow = suite.process.flow
        return {(test.id, *(flow[edge].name for edge in test.edges)) for test in suite.tests}

    before = suite_with("")
    assert tests(suite_with(rng.choice(["%% why", "style n1 fill:red", "Legend"]))) == tests(before)
    branch = f"n{rng.randint(1, 4)} -->|new| {rng.choice(['other', 'n2', 'n3', 'n5'])}"
    after = suite_with(branch, keep=before)
    assert tests(after) > tests(before)
