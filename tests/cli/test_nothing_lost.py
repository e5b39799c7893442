"""No command loses what a user has made, and each says what stands in its way."""

import csv
import errno
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import SAMPLES, bpmn_text

ALL_FILES = "--format gherkin,behave,testrail,xray,markdown,dot,svg,html,json"
FILLED = (
    "Agreed in May\n"
    "Note;ID;Priority;Step\n"
    "- ask legal;start_a;Hoch;\n"
    ";a_end;H;Press Send;a cell with no heading\n"
    "old;gone;high;Long wording\n"
    "a row with no id\n"
)


def model(path, flows="start > a > end", process="p"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(bpmn_text(flows).replace('id="p"', f'id="{process}"'))


def contents(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def cells(text, separator=","):
    return list(csv.reader(text.removeprefix("\ufeff").splitlines(), delimiter=separator))


def refused(command, line):
    """What a run says that must fail, and must leave every file as it was."""
    before, run = contents(), command(line)
    assert (run.code, contents()) == (2, before), run.said
    return run.said


@pytest.mark.parametrize("option", ["", "--priorities p.csv"])
def test_a_sheet_that_is_written_again_keeps_every_cell_in_its_place(command, option):
    model("m.bpmn")
    Path("p.csv").write_text(FILLED)
    assert command(f"priorities m.bpmn --out p.csv {option}").code == 0
    first = Path("p.csv").read_text("utf-8")
    rows = cells(first, ";")
    for old, new in zip(cells(FILLED, ";"), rows, strict=False):
        assert new[: len(old)] == old
    assert [row[1] for row in rows[6:]] == ["start", "a", "end"]
    command(f"priorities m.bpmn --out p.csv {option}")
    assert Path("p.csv").read_text("utf-8") == first


def test_a_new_sheet_carries_over_every_cell_of_the_earlier_ones(command):
    model("m.bpmn")
    Path("p.csv").write_text(FILLED)
    Path("q.csv").write_text("id,priority,owner\na,low,Sales\n")
    text = command("priorities m.bpmn --priorities p.csv --priorities q.csv").out
    written = {cell.lstrip("'") for row in cells(text) for cell in row}
    assert {cell for row in cells(FILLED, ";") for cell in row} - written == {
        "ID",
        "Priority",
        "Step",
    }
    assert {"owner", "Sales"} <= written


def test_where_two_sheets_disagree_both_entries_stay(command):
    model("m.bpmn")
    Path("p.csv").write_text("id,priority\na,high\n")
    Path("q.csv").write_text("id,priority\na,low\n")
    command("priorities m.bpmn --priorities q.csv --out p.csv")
    assert [row[1] for row in cells(Path("p.csv").read_text("utf-8")) if row[0] == "a"] == [
        "high",
        "low",
    ]


def test_several_sheets_all_count_and_the_later_overrules_with_a_warning(command):
    model("m.bpmn", "start > a > b > end")
    Path("p.csv").write_text("id,priority\nstart_a,high\na_b,high\n")
    Path("q.csv").write_text("id,priority\na_b,low\nb_end,medium\n")
    run = command("generate m.bpmn --priorities p.csv --priorities q.csv --format json --out -")
    [process] = json.loads(run.out)["processes"]
    assert [edge["priority"] for edge in process["edges"]] == ["high", "low", "medium"]
    assert "q.csv, row 2: overrules the priority in p.csv, row 3" in run.said


@pytest.mark.parametrize("line", ["priorities", "convert --to dot", "compare --algorithm optimal"])
@pytest.mark.parametrize("out", ["m.bpmn", "link.txt", "other.bpmn", "priopath-out/m.json"])
def test_out_never_names_a_model_or_a_suite(command, line, out):
    model("m.bpmn"), model("other.bpmn")
    os.link("m.bpmn", "link.txt")
    command("generate m.bpmn --format json")
    assert out in refused(command, f"{line} m.bpmn --out {out}")


@pytest.mark.parametrize("line", ["convert --to bpmn --priorities p.csv", "compare --format csv"])
def test_out_never_names_a_sheet_for_other_content(command, line):
    model("m.bpmn")
    Path("p.csv").write_text("id,priority\na,high\n")
    assert "p.csv" in refused(command, f"{line} m.bpmn --out p.csv")


@pytest.mark.parametrize(
    "line", ["convert --to json", "convert --to bpmn", "compare --algorithm optimal --format csv"]
)
def test_the_one_file_in_out_is_kept_unless_it_is_as_priopath_wrote_it(command, line):
    def run_on(flows):
        model("m.bpmn", flows)
        said = command(f"{line} m.bpmn --out x").said
        return said.count("warning"), [path.read_bytes() for path in sorted(Path().glob("*.bak"))]

    Path("x").write_bytes(b"my notes")
    assert run_on("start > end") == (1, [b"my notes"])
    assert run_on("start > a > end") == (0, [b"my notes"])
    edited = Path("x").read_bytes() + b"mine"
    Path("x").write_bytes(edited)
    assert run_on("start > a > end") == (1, [edited, b"my notes"])
    assert b"mine" not in Path("x").read_bytes()


def test_priorities_put_into_the_model_itself_leave_no_other_file(command):
    model("m.bpmn")
    Path("p.csv").write_text("id,priority\na,high\n")
    assert command("convert m.bpmn --to bpmn --priorities p.csv --out m.bpmn").code == 0
    assert sorted(map(str, contents())) == ["m.bpmn", "p.csv"]


def test_keep_names_the_model_whose_tests_it_has_no_use_for(command):
    for name in "abc":
        model(f"models/{name}.bpmn", f"start > {name} > end")
    command("generate models --out out")
    run = command("generate models/a.bpmn models/c.bpmn --keep out/suite.json --out new --strict")
    assert run.code == 1
    assert "of models/b.bpmn, which got none in this run. Name that model too" in run.said


@pytest.mark.parametrize("has_record", [True, False])
def test_two_models_of_one_name_share_a_folder(command, has_record):
    model("hr/process.bpmn", "start > Hire > end")
    model("sales/process.bpmn", "start > Sell > Bill > end")
    command("generate hr --out out")
    if not has_record:  # as the first release left it
        Path("out/.priopath").unlink()
    for line in ("sales", "sales", "hr", "sales hr"):
        assert command(f"generate {line} --out out").code == 0
        features = {path.name: path.read_text("utf-8") for path in Path("out").glob("*.feature")}
        assert len(features) == 2
        assert "Hire" in features["process.feature"]
        assert "Sell" in features["process-2.feature"]


def test_a_moved_model_and_a_later_version_keep_their_files(command):
    model("v1/m.bpmn", "start > a > b > c > end")
    command("generate v1 --out out")
    model("v2/m.bpmn", "start > a > b > c > d > end")
    command("generate v2 --out out")
    shutil.move("v2", "v3")
    model("v3/m.bpmn", "start > x > end")
    command("generate v3 --out out")
    assert [path.name for path in Path("out").glob("*.feature")] == ["m.feature"]


def test_a_call_that_two_files_answer_is_a_warning_that_names_both(command):
    Path("main.bpmn").write_text(
        bpmn_text("start > c > end", '<callActivity id="c" calledElement="pay"/>')
    )
    model("old/pay.bpmn", process="pay"), model("new/pay.bpmn", process="pay")
    run = command("check . --expand-calls --process p")
    assert "[ambiguous-call]" in run.out
    assert "new/pay.bpmn and old/pay.bpmn" in run.out


@pytest.mark.parametrize("formats", ["gherkin", "json", "xray"])
@pytest.mark.parametrize("option", ["--ptl high", "--max-steps 1"])
def test_an_empty_suite_never_replaces_a_good_one(command, option, formats):
    model("m.bpmn")
    line = f"generate m.bpmn --format {formats}"
    assert [command(f"{line} {option}").code for _ in range(2)] == [0, 0]
    command(line)
    assert option.split()[0] in refused(command, f"{line} {option}")


def test_a_hand_edit_to_any_file_is_noticed_and_kept(command):
    model("m.bpmn")
    command(f"generate m.bpmn {ALL_FILES} --out out")
    written = contents("out")
    teams = [path for path in written if "driver" in path.name]
    edited = [path for path in written if path.name != ".priopath" and path not in teams]
    for mark in (b" ", b"  "):
        for path in edited + teams:
            path.write_bytes(written[path] + mark)
        said = command(f"generate m.bpmn {ALL_FILES} --out out").said
        assert said.count("was edited by hand") == len(edited)
    for path in edited:
        assert path.read_bytes() == written[path]
        assert Path(f"{path}.bak").read_bytes() == written[path] + b" "
        assert Path(f"{path}.2.bak").read_bytes() == written[path] + b"  "


@pytest.mark.parametrize("case", ["LF", "CRLF", "a merge conflict in the record"])
def test_what_git_did_is_no_hand_edit(command, case):
    model("m.bpmn")
    command(f"generate m.bpmn {ALL_FILES} --out out")
    record = Path("out/.priopath")
    for path, content in contents("out").items() if "LF" in case else ():
        plain = content.replace(b"\r\n", b"\n")
        path.write_bytes(plain if case == "LF" else plain.replace(b"\n", b"\r\n"))
    if "conflict" in case:
        theirs = "=======\nfile\tm.feature\t0123456789abcdef\n>>>>>>> main\n"
        record.write_text(f"<<<<<<< HEAD\n{record.read_text()}{theirs}")
    model("m.bpmn", "start > a > b > end")
    run = command(f"generate m.bpmn {ALL_FILES} --out out")
    assert (run.code, "by hand" in run.said, list(Path().rglob("*.bak"))) == (0, False, [])


def test_copies_in_a_folder_make_no_suites_unless_they_are_named(command):
    copies = ["m.bpmn.bak", "m.bpmn.orig", "m.bpmn~", "m.orig.bpmn", "m_LOCAL_4711.bpmn"]
    for name in ("m.bpmn", "old.bpmn", *copies):
        model(f"models/{name}")
    run = command("check models")
    assert (run.out.count(": process "), "passed over 5" in run.said) == (2, True)
    assert command("check models/m.bpmn.bak").code == 0


def test_formats_that_share_a_file_leave_no_draft_of_it(command):
    shutil.copy(SAMPLES / "refund-desk" / "refund.bpmn", "m.bpmn")
    assert command("generate m.bpmn --format junit,cucumber-jvm").code == 0
    assert list(Path().rglob("*.java"))
    assert not list(Path().rglob("*.tmp"))


def denied(*_, **__):
    raise PermissionError(errno.EACCES, "Permission denied")


def test_a_folder_that_cannot_be_read_is_an_error(command, monkeypatch):
    model("models/m.bpmn"), model("models/locked/m.bpmn")
    scandir = os.scandir

    def guarded(path):
        if Path(path).name == "locked":
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", guarded)
    run = command("check models --strict")
    assert (run.code, "locked: cannot be read" in run.said) == (2, True)


def test_a_large_file_is_whole_and_known_as_unedited(command):
    model("m.bpmn", "start > " + " > ".join(f"task{number}" for number in range(4000)) + " > end")
    command("generate m.bpmn --format json --out out")
    text = Path("out/m.json").read_text("utf-8")
    assert len(text) > 1_200_000
    assert len(json.loads(text)["processes"][0]["tests"][0]["script"]) == 4001
    command("generate m.bpmn --format json --out out --collapse")
    assert not list(Path("out").glob("*.bak"))


def test_a_read_only_folder_is_called_so(command, monkeypatch):
    model("m.bpmn")
    Path("out").mkdir()
    real = Path.open

    def read_only(path, mode="r", *args, **kwargs):
        return denied() if "w" in mode else real(path, mode, *args, **kwargs)

    monkeypatch.setattr(Path, "open", read_only)
    assert "out: this folder is read-only" in refused(command, "generate m.bpmn --out out")


@pytest.mark.parametrize("method", ["replace", "read_bytes"])
def test_a_file_that_excel_holds_open_leaves_all_files_as_they_were(command, monkeypatch, method):
    model("m.bpmn")
    command("generate m.bpmn --format gherkin,testrail")
    model("m.bpmn", "start > a > b > end")
    before, real = contents(), getattr(Path, method)

    def held(*paths):
        return denied() if str(paths[-1]).endswith(".csv") else real(*paths)

    with monkeypatch.context() as patch:
        patch.setattr(Path, method, held)
        run = command("generate m.bpmn --format dot,gherkin,testrail")
    assert (run.code, contents()) == (2, before)
    assert "m.testrail.csv: cannot be replaced (Permission denied). Close it in Excel" in run.said


def test_ctrl_c_among_the_drafts_leaves_nothing(command, monkeypatch):
    model("m.bpmn")
    real = Path.open

    def interrupted(path, *args, **kwargs):
        if path.name.endswith("-2.tmp"):
            real(path, *args, **kwargs).close()
            raise KeyboardInterrupt
        return real(path, *args, **kwargs)

    monkeypatch.setattr(Path, "open", interrupted)
    run = command("generate m.bpmn --out new/out")
    assert (run.code, run.said.strip()) == (130, "Stopped. Nothing was written.")
    assert not Path("new").exists()


def test_ctrl_c_while_the_program_loads_gives_no_traceback():
    code = (
        "import signal, sys\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "sys.addaudithook(lambda event, args: event == 'import' and args[0] == 'typer'"
        " and signal.raise_signal(signal.SIGINT))\n"
        "from priopath.cli import main\n"
        "main()"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (130, "Stopped. Nothing was written.\n")


def test_format_csv_names_the_formats_that_are_csv(command):
    assert 'name "testrail", "testrail-text" or "xray"' in refused(
        command, "generate m --format csv"
    )


CONFLICT = "{}\n<<<<<<< HEAD\nours\n=======\ntheirs\n>>>>>>> main\n"
POINTER = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n"


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("check x", "<definitions>"),
        ("check x", "{"),
        ("check m.bpmn --priorities x", "id,priority"),
        ("generate m.bpmn --keep x", "{"),
        ("generate m.bpmn --rules x", "fixed = []"),
    ],
)
def test_what_git_left_in_a_files_place_is_named(command, line, start):
    model("m.bpmn")
    Path("x").write_text(CONFLICT.format(start))
    assert "x: line 2: it has a merge conflict" in refused(command, line)
    Path("x").write_text(POINTER)
    assert "git lfs pull" in refused(command, line)


def test_a_prefix_that_is_not_declared_is_refused_with_its_line(command):
    Path("m.bpmn").write_text(bpmn_text("start > a > end").replace("<task", "<b:task"))
    assert 'line 5: the prefix "b" is not declared' in refused(command, "check m.bpmn")
