import random

import pytest
import random_plantuml
from helpers import SAMPLES, generated, priopath, refusal, story
from priopath import converters, core, exporters
from priopath.core.errors import ForeignFileError
from random_plantuml import diagram

SAMPLE = SAMPLES / "flowcharts" / "room-booking.puml"


@pytest.fixture
def read(tmp_path):
    """Read a diagram whose lines are parted by " / "."""

    def one(text):
        path = tmp_path / "model.puml"
        path.write_text(diagram(text.split(" / ") if isinstance(text, str) else text), "utf-8")
        [process] = converters.read(path)
        return process

    return one


def shown(process, flow):
    source, target = (process.node[end] for end in (flow.source, flow.target))
    names = [" ".join(node.name.split()) or f"({node.kind})" for node in (source, target)]
    return f" -{flow.name or flow.guard}> ".join(names)


def arrows(process):
    return sorted(shown(process, flow) for flow in process.flows)


def hints(process):
    return [(hint.line, hint.message) for hint in process.hints]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("if (q) then / :a; / endif / :b;", "q -yes> a, q -no> b, a -> b"),
        ("if (q) then (Nein) / :a; / endif", "q -Nein> a, q -Ja> (end)"),
        ("if (f(x) is (y)) is (z (1)) then / :a; / else (w) / :b;", None),
        ("if (q) then / -> good; / :a; / else / -> bad; / :b; / endif", "q -good> a, q -bad> b"),
        (
            "if () then ([paid]) / :a; / else ([else]) / :b; / endif",
            "(exclusive) -paid> a, (exclusive) -else (not: paid)> b",
        ),
        (
            "if (q) then (1) / :a; / elseif () then (2) / :b; / else (3) / :c; / endif",
            "q -1> a, q -2> b, q -3> c",
        ),
        (
            "switch (q) / case (1) / :a; / break / case (2) / endswitch / :b;",
            "q -1> a, a -> b, q -2> b",
        ),
        ("repeat :a; / repeat while (q) / -> fine; / :b;", "a -> q, q -> a, q -fine> b"),
        ("while (q) / :a; / endwhile / -[hidden]-> / detach", "q -> a, a -> q"),
        (":a; / (A) / detach / (A) / :b;", "a -> (exclusive), (exclusive) -> b"),
        (
            "label top / :a; / if (q) then / goto top / endif / :b;",
            "(exclusive) -> a, a -> q, q -yes> (exclusive), q -no> b",
        ),
        (":a] / :b / c| / :d< / stop", "a -> b c, b c -> d, d -> (end)"),
        (':a { / "x": [1] / } / ; / :b;', 'a { "x": [1] } -> b'),
        ("!define A \\ / B / !procedure $p() / :x; / !endprocedure / :a; / :b;", "a -> b"),
    ],
)
def test_arrows(read, text, expected):
    expected = expected or "f(x) is (y) -z (1)> a, f(x) is (y) -w> b"
    assert arrows(read(text)) == sorted(expected.split(", "))


@pytest.mark.parametrize(
    ("label", "name"),
    [
        (r'**Pay** //now//\n""call()""', "Pay now\ncall()"),
        ("<color:red><b>Stop</b></color> <&cog>", "Stop"),
        ("See [[http://host.invalid/a the page]]", "See the page"),
        ("Open http://a.invalid or http://b.invalid", "Open http://a.invalid or http://b.invalid"),
        ("a < b > c, List<Item> &amp; <U+00E9>", "a < b > c, List<Item> & é"),
        ("run --fast --all", "run --fast --all"),
        ("it's /'one'/ text; and more", "it's /'one'/ text; and more"),
    ],
)
def test_a_label_reads_as_in_the_picture(read, label, name):
    assert read(["start", f":{label};"]).nodes[1].name == name


def test_the_sample_has_its_lanes_and_its_note():
    [process] = converters.read(SAMPLE)
    suite = core.generate(process)
    assert 'Reception does "Release the room"' in [step for test in story(suite) for step in test]
    assert [node.name for node in process.nodes if node.notes] == ["Enter the card"]
    assert not suite.process.diagnostics


@pytest.mark.parametrize("ending", ["end", "detach", "stop"])
def test_a_join_does_not_wait_for_a_branch_that_has_ended(read, ending):
    branch = f"if (q) then / :a; / {ending} / endif / :b;"
    suite = core.generate(read(f"start / fork / {branch} / fork again / :c; / end fork / :d;"))
    assert {edge for test in suite.tests for edge in test.edges} == set(suite.process.flow)
    assert not suite.process.warnings


@pytest.mark.parametrize(
    ("split", "tests"),
    [('if "q" then / -->[y] a / else / -->[n] b / endif', 2), ("==f== / --> a / ==f== --> b", 1)],
)
def test_a_legacy_bar_waits_for_the_branches_that_come(read, split, tests):
    suite = core.generate(read(f"(*) --> {split} / a --> ==j== / b --> ==j== / --> c / --> (*)"))
    assert [sum('"c" is done' in step for step in test) for test in story(suite)] == [1] * tests
    assert not suite.process.warnings


def test_a_split_is_a_choice_unless_it_is_marked(read):
    text = "start / {} / split / :a; / split again / :b; / end split / stop"
    guessed, marked = read(text.format("")), read(text.format("' priopath: split=fork"))
    assert [len(core.generate(each).tests) for each in (guessed, marked)] == [2, 1]
    assert [line for line, _ in hints(guessed)] == [4]
    assert not hints(marked)


def test_steps_that_nothing_enters_get_a_test_of_their_own(read):
    process = read("start / :a; / stop / while (q) / :b; / endwhile / stop")
    assert {edge for test in core.generate(process).tests for edge in test.edges} == set(
        process.flow
    )
    assert [line for line, _ in hints(process)] == [5]


@pytest.mark.parametrize("slip", [":a; ' remark", ":a", "-> a"])
def test_a_text_without_its_semicolon_gets_a_hint(read, slip):
    [(line, message)] = hints(read(f"start / {slip} / :b; / stop"))
    assert (line, "takes in the lines below" in message) == (3, True)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("start / :a; / endif", 4, '"endif" cannot stand here'),
        ("start / /' a / b '/ / Pay;", 5, '"Pay;" cannot stand here'),
        ("start / :a / stop", 3, 'Put ";"'),
        ("start / note left / x", 3, '"end note"'),
        ("start / while (q) / if (r) then / :a; / endwhile", 4, 'has no "endif"'),
        ("start / if (q) then (y) oops / if (r) then (y) / :a;", 3, "cannot stand here"),
        ("start / goto x", 3, "leads to no label"),
        ("start / $pay(1)", 3, "may be a macro"),
        ("start / !if %true() / :a; / !endif", 4, "preprocessor is not run"),
        ("start" + " / if (q) then" * 101, 103, "nested more than 100 deep"),
        ("start / :" + "a" * 2000 + ";", 3, "2,000 characters"),
        ("(*) --> a / else", 3, 'belongs to no "if"'),
        ("(*) --> a / a -> / --> (*)", 3, "cannot stand here"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_syntax_error_names_its_line_in_the_file(tmp_path, text, line, words):
    page = tmp_path / "page.md"
    page.write_text("# Title\n\n```\n" + diagram(text.split(" / ")) + "```\n", "utf-8")
    message = refusal(priopath("check", page))
    assert f"page.md, line {line + 3}: " in message
    assert words in message


def test_a_broken_diagram_does_not_stop_the_others_of_its_file(tmp_path):
    path = tmp_path / "all.puml"
    texts = ["title One / start / :a;", "start / endif", "A -> B: hi", "title Two / (*) --> b"]
    path.write_text("".join(diagram(text.split(" / ")) for text in texts), "utf-8")
    one, two = converters.read(path)
    assert (one.id, two.id) == ("one", "two")
    [warning] = one.warnings
    assert (warning.code, "line 8:" in warning.message) == ("syntax-error", True)


def test_no_include_is_followed(read, tmp_path):
    (tmp_path / "more.iuml").write_text(":Hidden;\n", "utf-8")
    process = read("start / !include more.iuml / stop")
    assert arrows(process) == ["(start) -> (end)"]
    [(line, message)] = hints(process)
    assert (line, '"!include more.iuml" is not followed' in message) == (3, True)


def test_no_id_gives_a_secret_away(read):
    process = read("title token=hunter2x / start / :Log in with password=hunter2x; / stop")
    assert "hunter2x" not in exporters.render(core.generate(process), "json")


OTHER_KINDS = [
    "A -> B: start / alt ok / B --> A / else / end / group g / end",
    "A -> B / note left / start / :x; / end note",
    "enum Command { / start / stop / }",
    "[*] --> Idle / Idle --> [*] : stop",
    ":User: --> (Log in) / :Admin: as a",
    "[Web] --> [Store] / database Store",
]


@pytest.mark.parametrize("text", OTHER_KINDS)
def test_another_kind_of_diagram_gives_no_process(read, text):
    with pytest.raises(ForeignFileError):
        read(text)


def test_a_folder_gives_tests_to_its_activity_diagrams_only(tmp_path):
    for number, text in enumerate([*OTHER_KINDS, ":a list; / :with no start;"]):
        (tmp_path / f"other{number}.puml").write_text(diagram(text.split(" / ")), "utf-8")
    (tmp_path / "old.uml").write_text(diagram(["(*) --> Pay", "--> (*)"]), "utf-8")
    (tmp_path / "page.md").write_text("## Ship\n```plantuml\nstart\n:Pack;\n```\n", "utf-8")
    assert sorted(each["id"] for each in generated(tmp_path)) == ["old", "ship"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_reads_the_same(tmp_path, encoding):
    path = tmp_path / SAMPLE.name
    path.write_text(SAMPLE.read_text("utf-8").replace("  ", "\t"), encoding, newline="\r\n")
    assert converters.read(path)[0].flows == converters.read(SAMPLE)[0].flows


def marked(process):
    found = {node.name: node.priority for node in process.nodes}
    found |= {shown(process, flow): flow.priority for flow in process.flows}
    found |= {lane.name: lane.priority for lane in process.lanes} | {"all": process.priority}
    return {name: priority for name, priority in found.items() if priority}


@pytest.mark.parametrize(("text", "expected"), random_plantuml.MARKED)
def test_a_mark_gives_a_priority(read, text, expected):
    assert marked(read(text)) == dict.fromkeys(expected, "high")


def test_a_comment_gives_other_marks_and_an_id(read):
    node = read('start / \' priopath: id=pay expected="It is paid" / :Pay it;').node["pay"]
    assert node.expected == "It is paid"


def test_a_misspelt_priority_gets_a_warning(read):
    assert [each.code for each in read("start / ' priopath: hihg / :a;").warnings] == [
        "unknown-priority"
    ]


def test_a_sheet_gives_a_priority(tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("id,priority\nchoose-the-dates,high\n", "utf-8")
    [process] = generated(SAMPLE, "--priorities", sheet)
    [node] = [node for node in process["nodes"] if node.get("name") == "Choose the dates"]
    assert node["priority"] == "high"


NEW_LINES = [":Pay;", ":Ship it;", ":New;", "|Lane 1|", "note left: new", "title New", "' new"]


@pytest.mark.parametrize("seed", range(60))
def test_a_new_line_changes_only_the_flows_at_it(read, seed):
    """A test's id is a hash of its flows' ids, so a run that does not pass the line keeps it."""
    rng = random.Random(seed)
    lines = random_plantuml.current(seed)
    at = rng.choice([n for n in range(2, len(lines)) if not lines[n - 1].startswith("switch")])
    ends_a_branch = lines[at].startswith(("else", "endif")) and lines[at - 1].endswith(";")
    before = read(lines)
    after = read([*lines[:at], rng.choice(NEW_LINES + ["stop"] * ends_a_branch), *lines[at:]])
    new_line = 2 + sum(line.count("\n") + 1 for line in lines[:at])

    def is_passed(flow):
        return new_line in (after.node[flow.source].line, after.node[flow.target].line)

    todo, seen = ["start"], {"start"}
    while todo:
        for flow in (flow for flow in after.outgoing[todo.pop()] if not is_passed(flow)):
            assert shown(before, before.flow[flow.id]) == shown(after, flow)
            if flow.target not in seen:
                seen.add(flow.target)
                todo.append(flow.target)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("start / if (q) then / {} / :a; / else / :b; / endif / :c; / stop", ":b;"),
        ("start / switch (q) / {} / case (< 1) / :a; / case (2) / :b; / endswitch", "case (> 1)"),
        ('(*) --> if "q" then / -->[y] a / {} / --> (*) / else / -->[n] b / --> (*)', "--> c"),
    ],
)
def test_the_other_tests_keep_their_ids(read, text, line):
    before, after = (
        {test.id for test in core.generate(read(text.format(each))).tests} for each in ("", line)
    )
    assert len(after - before) == 1
    assert before & after
