"""What Mermaid and PlantUML have in common."""

import pytest
from priopath import converters


def mermaid(step, title="", slip=""):
    front = f"---\ntitle: {title}\n---\n" if title else ""
    return f"```mermaid\n{front}graph TD\nStart --> {step} --> End\n{slip}\n```\n"


def plantuml(step, title="", slip=""):
    head = f"title {title}\n" if title else ""
    return f"@startuml\n{head}start\n:{step};\n{slip}\nstop\n@enduml\n"


@pytest.fixture
def read(tmp_path):
    def processes(language, *diagrams):
        path = tmp_path / ("all.md" if language is mermaid else "all.puml")
        path.write_text("".join(diagrams), "utf-8")
        return converters.read(path)

    return processes


@pytest.mark.parametrize("language", [mermaid, plantuml])
@pytest.mark.parametrize("titles", [("", ""), ("", "Two"), ("One", ""), ("One", "One")])
def test_a_slip_in_one_diagram_does_not_rename_another(read, language, titles):
    pay = language("Pay", titles[0])
    before, _ = read(language, pay, language("Ship", titles[1]))
    [after] = read(language, pay, language("Ship", titles[1], slip="(("))
    assert (after.id, after.title) == (before.id, before.title)
    [warning] = after.warnings
    assert f"a diagram was left out: line {warning.line}:" in warning.message


def test_each_broken_diagram_of_a_fence_is_reported(read):
    broken = plantuml("Ship", slip="endif")
    [process] = read(mermaid, mermaid("Pay"), f"```plantuml\n{broken}{broken}```\n")
    assert [warning.code for warning in process.warnings] == ["syntax-error"] * 2


@pytest.fixture(params=[mermaid, plantuml])
def marked(request, read):
    """The task "Pay" with a comment's marks, and the messages of its process's warnings."""

    def task(marks):
        if request.param is mermaid:
            text = mermaid("Pay").replace("End\n", f"End\n%% priopath: Pay {marks}\n")
        else:
            text = plantuml("Pay").replace(":Pay", f"' priopath: {marks}\n:Pay")
        [process] = read(request.param, text)
        [pay] = [node for node in process.nodes if node.name == "Pay"]
        return pay, [warning.message for warning in process.warnings]

    return task


@pytest.mark.parametrize(
    "marks",
    [
        'medium automatic expected="It is paid"',
        'Priority = medium, automatic=yes; Expected: "It is paid"',
        '"2 - Medium", automatic, expected-result="It is paid"',
    ],
)
def test_a_comment_has_the_same_marks_in_both_languages(marked, marks):
    pay, warnings = marked(marks)
    assert (pay.priority, pay.automatic, pay.expected) == ("medium", True, "It is paid")
    assert not warnings


def test_a_misspelt_key_is_a_warning(marked):
    pay, [warning] = marked("prioity=high")
    assert (pay.priority, '"prioity" is no mark' in warning) == (None, True)


@pytest.mark.parametrize("word", ["hihg", "50"])
def test_a_priority_that_cannot_be_read_counts_as_high(marked, word):
    pay, [warning] = marked(word)
    assert (pay.priority, f'"{word}" is unknown' in warning) == ("high", True)
