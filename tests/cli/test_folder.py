"""A run into a folder keeps the suite there, and leaves nothing stale beside it."""

import json
import os
import re
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import SAMPLES, bpmn_text

FORK = "start > xor > Pack > end1; xor > Hold > end2"
EDITED = FORK.replace("Pack", "Pack > Weigh")
OTHER = "start > xor > Bill > end1; xor > Waive > end2"
COMMAND = [sys.executable, "-m", "priopath"]


def model(path, flows=FORK):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(bpmn_text(flows).replace('id="p"', f'id="{Path(path).stem}"'))


def contents(folder="out"):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def references(path):
    return set(re.findall(r"\bt[0-9a-f]{7}(?:\.\d+)?", Path(path).read_text("utf-8-sig")))


def processes(path):
    return {each["id"]: each for each in json.loads(Path(path).read_text("utf-8"))["processes"]}


def passed(feature):
    """A table in which every test of a feature has passed."""
    rows = [f"{reference},passed" for reference in sorted(references(feature))]
    Path("results.csv").write_text("\n".join(["id,status", *rows]))


def files_with(word):
    return [name for name, text in contents().items() if word in text and ".bak" not in name]


@pytest.mark.parametrize("formats", ["gherkin", "gherkin,json", "gherkin,xray,html"])
def test_a_second_run_keeps_the_ids_whatever_the_formats(command, formats):
    model("m.bpmn")
    command(f"generate m.bpmn --out out --format {formats}")
    before = references("out/m.feature")
    model("m.bpmn", EDITED)
    assert "1 kept, 1 mended" in command(f"generate m.bpmn --out out --format {formats}").said
    [mended] = references("out/m.feature") - before
    assert mended.removesuffix(".2") in before
    assert Path("out/m.json").exists() == ("json" in formats)


@pytest.mark.parametrize("options", ["", "--tdl 3 --language de", "--ptl low --format junit,xray"])
def test_a_run_without_an_edit_changes_no_byte(command, options):
    shutil.copy(SAMPLES / "refund-desk" / "refund.bpmn", "r.bpmn")
    for flows in (FORK, EDITED):
        model("m.bpmn", flows)
        command(f"generate m.bpmn r.bpmn --out out {options}")
        before = contents()
        assert (
            "Every file in out is up to date"
            in command(f"generate m.bpmn r.bpmn --out out {options}").said
        )
        assert contents() == before


@pytest.mark.parametrize("option", ["--fresh", "--tdl 1", "--criterion nodes", "--algorithm ppt"])
def test_starting_over_says_how_many_tests_go_and_keeps_a_copy(command, option):
    model("m.bpmn")
    command("generate m.bpmn --out out")
    model("m.bpmn", EDITED)
    command("generate m.bpmn --out out")
    stored = Path("out/m.json").read_bytes()
    assert "gives up 1 test" in command(f"generate m.bpmn --out out {option}").said
    assert Path("out/m.json.bak").read_bytes() == stored
    assert not processes("out/m.json")["m"].get("changes")
    assert not list(Path("out").glob("m.mended.*"))


def test_keep_wins_over_the_folder_and_standard_output_keeps_nothing(command):
    model("m.bpmn")
    command("generate m.bpmn --out first")
    model("m.bpmn", EDITED)
    command("generate m.bpmn")
    fresh = references("priopath-out/m.feature")
    assert "1 mended" in command("generate m.bpmn --keep first/m.json --tdl 3").said
    assert references("priopath-out/m.feature") != fresh
    assert set(re.findall(r"t[0-9a-f]{7}", command("generate m.bpmn --out -").out)) == fresh
    assert command("generate m.bpmn --keep first/m.json --fresh").code == 2


@pytest.mark.parametrize("options", ["--keep base/m.json", "--changed"])
def test_two_edits_of_one_suite_never_share_a_revision(command, options):
    model("m.bpmn")
    command("generate m.bpmn --out out")
    shutil.copytree("out", "base")
    feature, seen = "out/m.changed.feature" if "changed" in options else "out/m.feature", []
    for flows in (EDITED, EDITED, EDITED.replace("Weigh", "Seal")):
        model("m.bpmn", flows)
        command(f"generate m.bpmn --out out {options}")
        seen += [name[-2:] for name in references(feature) if "." in name]
    assert seen == [".2", ".2", ".3"]


def test_a_suite_remembers_its_sheets_rules_and_language(command, monkeypatch):
    model("m.bpmn")
    Path("p.csv").write_text("id,priority,expected\nPack,high,A box is there\n")
    Path("r.toml").write_text('never = ["Hold"]\n')
    given = "--priorities p.csv --rules r.toml --language de --tdl 3"
    command(f"generate m.bpmn --out out {given}")
    before = contents()
    assert f"as in the last run: {given}" in command("generate m.bpmn --out out").said
    assert contents() == before
    assert "A box is there" in command("generate m.bpmn --keep out/m.json --out -").out

    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert "--rules ../r.toml" in command("generate ../m.bpmn --out ../out").said
    assert contents("../out")["m.testrail.csv"] == before["m.testrail.csv"]


@pytest.mark.parametrize("option", ["--priorities", "--rules", "--language"])
def test_a_remembered_file_that_is_gone_stops_the_run_until_it_is_dropped(command, option):
    model("m.bpmn")
    english = SAMPLES.parent.joinpath("exporters").rglob("en.toml")
    texts = {"--priorities": "id,priority\nPack,high\n", "--rules": 'never = ["Hold"]\n'}
    Path("x").write_text(texts.get(option) or next(english).read_text("utf-8"), "utf-8")
    assert command(f"generate m.bpmn --out out {option} x").code == 0
    Path("x").unlink()
    before, run = contents(), command("generate m.bpmn --out out")
    assert (run.code, contents()) == (2, before)
    assert "x: is gone" in run.said
    assert command(f"generate m.bpmn --out out {option} none").code == 0
    assert command("generate m.bpmn --out out").code == 0


def test_suites_that_remember_different_languages_need_one_to_be_named(command):
    model("a.bpmn"), model("b.bpmn", OTHER)
    command("generate a.bpmn --language de --out out"), command("generate b.bpmn --out out")
    assert "Give --language for all" in command("generate a.bpmn b.bpmn --out out").said
    before = references("out/a.feature")
    command("generate a.bpmn b.bpmn --out out --language en")
    command("generate a.bpmn --out fresh")
    assert references("out/a.feature") == before
    assert Path("out/a.feature").read_bytes() == Path("fresh/a.feature").read_bytes()


@pytest.fixture
def two_models(command):
    model("models/a.bpmn"), model("models/b.bpmn", OTHER)
    command("generate models --out out --format gherkin,testrail,xray,html,json")
    passed("out/a.feature")
    command("coverage out/suite.json results.csv --out out")


@pytest.mark.usefixtures("two_models")
def test_the_files_of_a_deleted_model_go(command):
    Path("models/b.bpmn").unlink()
    model("models/a.bpmn", EDITED)
    assert "is gone, which takes 2 tests away" in command("generate models --out out").said
    assert files_with(b"Waive") == []
    assert b"Waive" in Path("out/suite.json.bak").read_bytes()
    assert not [name for name in contents() if "coverage" in name or "index" in name]
    assert processes("out/suite.json") == processes("out/a.json")
    assert references("out/a.xray.csv") == references("out/a.feature")


@pytest.mark.usefixtures("two_models")
def test_a_model_that_is_not_named_stays_and_the_suite_of_all_follows(command):
    before = {name: text for name, text in contents().items() if name.startswith("b.")}
    stored = processes("out/suite.json")["b"]
    model("models/a.bpmn", EDITED)
    command("generate models/a.bpmn --out out --format gherkin")
    assert before.items() <= contents().items() | {
        (name, text) for name, text in before.items() if "coverage" in name
    }
    now = processes("out/suite.json")
    assert (now["b"], len(now["a"]["changes"]["repaired"])) == (stored, 1)
    assert "Weigh" in Path("out/a.html").read_text("utf-8")
    assert not list(Path("out").glob("*.bak"))


@pytest.mark.usefixtures("two_models")
def test_results_stay_as_long_as_the_tests_do(command):
    before = contents()
    command("generate models --out out --format gherkin,testrail,xray,html,json")
    assert contents() == before


@pytest.mark.usefixtures("two_models")
def test_an_outdated_file_that_was_edited_by_hand_stays(command):
    Path("out/b.feature").write_text("Feature: mine")
    Path("models/b.bpmn").unlink()
    assert "b.feature is out of date" in command("generate models --out out").said
    assert Path("out/b.feature").read_text() == "Feature: mine"


@pytest.mark.usefixtures("two_models")
def test_the_tests_of_a_model_that_cannot_be_read_stay(command):
    stored, feature = processes("out/suite.json"), Path("out/b.feature").read_bytes()
    Path("models/b.bpmn").write_text("<definitions")
    assert command(f"generate {Path('models').absolute()} --out out").code == 2
    for line in ("", "generate models/a.bpmn --out out"):
        if line:
            command(line)
        [error] = json.loads(Path("out/suite.json").read_text("utf-8"))["unread"]
        assert error.startswith("models/b.bpmn")
    assert (processes("out/suite.json"), Path("out/b.feature").read_bytes()) == (stored, feature)
    model("models/b.bpmn", OTHER)
    assert "4 kept" in command("generate models --out out").said
    assert not json.loads(Path("out/suite.json").read_text("utf-8")).get("unread")


@pytest.mark.usefixtures("two_models")
def test_a_folder_that_is_moved_takes_no_model_for_deleted(command):
    shutil.copytree("out", "far/away/out")
    command("generate models/a.bpmn --out far/away/out")
    assert set(processes("far/away/out/suite.json")) == {"a", "b"}
    assert Path("far/away/out/b.feature").exists()


def test_only_one_process_of_a_run_leaves_the_others_alone(command):
    model("a.bpmn"), model("b.bpmn", OTHER)
    command("generate a.bpmn b.bpmn --out out")
    before = contents()
    command("generate a.bpmn b.bpmn --out out --process a")
    assert before.items() - contents().items() == {(".priopath", before[".priopath"])}


def test_twin_models_in_one_folder_share_no_id(command):
    for name in ("a", "b"):
        Path(f"{name}.bpmn").write_text(bpmn_text(FORK))
        command(f"generate {name}.bpmn --out out")
    assert references("out/a.feature").isdisjoint(references("out/b.feature"))


def test_a_file_that_is_on_no_record_gets_a_copy(command):
    model("m.bpmn")
    command("generate m.bpmn --out out")
    Path("out/.priopath").unlink()
    feature = Path("out/m.feature").read_bytes()
    model("m.bpmn", EDITED)
    assert "1 kept, 1 mended" in command("generate m.bpmn --out out").said
    assert Path("out/m.feature.bak").read_bytes() == feature


def test_a_broken_suite_stops_the_run_until_its_tests_are_given_up(command):
    model("m.bpmn")
    command("generate m.bpmn --out out")
    cut = Path("out/m.json").read_bytes()[:900]
    Path("out/m.json").write_bytes(cut)
    assert "give them up with --fresh" in command("generate m.bpmn --out out").said
    assert command("generate m.bpmn --out out --fresh").code == 0
    assert Path("out/m.json.bak").read_bytes() == cut


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows cannot lock a folder")
def test_runs_into_one_folder_take_turns(command):
    names = "abcd"
    for name in names:
        model(f"{name}.bpmn")
    lines = [[*COMMAND, "generate", f"{name}.bpmn", "--out", "out"] for name in names]
    runs = [subprocess.Popen(line, stderr=subprocess.DEVNULL) for line in lines]
    assert [run.wait() for run in runs] == [0] * len(names)
    for name in names:
        with Path(f"out/{name}.feature").open("a") as feature:
            feature.write("# mine\n")
        assert "was edited by hand" in command(f"generate {name}.bpmn --out out").said


@pytest.mark.slow
@pytest.mark.parametrize("renames", [0, 1, 3, 9])
def test_a_run_that_is_killed_between_its_renames_is_no_hand_edit(command, renames):
    model("m.bpmn")
    command("generate m.bpmn --out out")
    shutil.copytree("out", "whole")
    model("m.bpmn", EDITED)
    code = (
        "import itertools, os, sys\n"
        "done = itertools.count()\n"
        "sys.addaudithook(lambda event, args: event == 'os.rename' and '.priopath-' in str(args[0])"
        f" and next(done) == {renames} and os._exit(9))\n"
        "from priopath.cli import main\n"
        "main()"
    )
    line = [sys.executable, "-c", code, "generate", "m.bpmn", "--out", "out"]
    assert subprocess.run(line, check=False).returncode == 9
    assert "warning" not in command("generate m.bpmn --out out").said
    command("generate m.bpmn --out whole")
    assert contents() == contents("whole")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_a_files_mode_and_a_link_stay(command):
    model("m.bpmn")
    command("generate m.bpmn --out out"), command("priorities m.bpmn --out p.csv")
    Path("out/m.feature").rename("real.feature")
    Path("out/m.feature").symlink_to("../real.feature")
    private = Path("p.csv"), Path("out/m.json")
    for path in private:
        path.chmod(0o600)
    model("m.bpmn", EDITED)
    command("generate m.bpmn --out out"), command("priorities m.bpmn --out p.csv")
    assert Path("out/m.feature").is_symlink()
    for path in (Path("real.feature"), *private):
        assert "Weigh" in path.read_text("utf-8")
    assert [stat.S_IMODE(path.stat().st_mode) for path in private] == [0o600, 0o600]


GUARDED = "start > a > xor > end1 [${n > 5}]; xor > end2 [else]; a > b > end3"


def test_a_model_that_was_away_never_returns_to_a_used_revision(command):
    model("models/a.bpmn"), model("models/b.bpmn", GUARDED)
    seen = []
    for bound in ("5", "50", "50", "500"):
        model("models/b.bpmn", GUARDED.replace("5", bound))
        command("generate models --out out")
        seen.append({name[8:] for name in references("out/b.feature")})
        Path("models/b.bpmn").unlink()
        command("generate models --out out")
    assert seen == [{""}, {".2"}, {".2"}, {".3"}]


@pytest.mark.parametrize("kind", ["gherkin", "testrail", "testrail-text", "xray"])
def test_without_a_stored_suite_only_a_test_that_reads_as_before_keeps_its_revision(command, kind):
    flows = "start > xor0 > end0; xor0 > a > xor > end1 [${n > 5}]; xor > end2 [else]"
    for bound, revisions in (("5", ["", "", ""]), ("5", ["", "", ""]), ("50", ["", ".2", ".2"])):
        model("m.bpmn", flows.replace("5", bound))
        command(f"generate m.bpmn --out out --format {kind}")
        Path("out/.priopath-m.json").unlink()  # as release 0.2 left the folder
        found = set().union(*map(references, Path("out").glob("m.*")))
        assert sorted(name[8:] for name in found) == revisions


def test_a_renamed_model_takes_its_files_and_its_hooks_along(command):
    shutil.copy(SAMPLES / "refund-desk" / "refund.bpmn", "old.bpmn")
    command("generate old.bpmn --out out --format junit,xray,json")
    java = Path("out/src/test/java/priopath")
    with (java / "OldHooks.java").open("a") as hooks:
        hooks.write("// mine\n")
    before = references("out/old.xray.csv")
    Path("old.bpmn").rename("new.bpmn")
    assert "your hooks are now in" in command("generate new.bpmn --out out --format json").said
    assert references("out/new.xray.csv") == before
    assert {path.name for path in java.glob("*Test.java")} == {
        "NewTest.java",
        "New_WiringTest.java",
    }
    assert re.search(r"(?s)class NewHooks .*// mine", (java / "NewHooks.java").read_text("utf-8"))
    assert [path.name for path in Path("out").glob("old.*")] == ["old.json.bak"]


def test_a_second_pool_takes_the_files_of_the_first_to_its_own_name(command):
    model("m.bpmn")
    command("generate m.bpmn --out out")
    text = Path("m.bpmn").read_text()
    [pool] = re.findall(r"(?s)<process.*</process>", bpmn_text("s2 > Bill > e2"))
    Path("m.bpmn").write_text(text.replace("</process>", f"</process>{pool}"))
    command("generate m.bpmn --out out")
    assert [path.name for path in Path("out").glob("m.*")] == ["m.json"]


def test_a_level_may_leave_one_process_of_several_without_tests(command):
    model("a.bpmn"), model("b.bpmn", OTHER)
    Path("p.csv").write_text("id,priority\nxor_Pack,high\n")
    command("generate a.bpmn b.bpmn --priorities p.csv --out out")
    run = command("generate a.bpmn b.bpmn --ptl high --out out")
    assert (run.code, "gives up 2 tests of 2" in run.said) == (0, True)
    assert "--ptl high leaves 7 of 10 flows in no test" in run.said
    assert b"Waive" in Path("out/suite.json.bak").read_bytes()


@pytest.mark.usefixtures("two_models")
def test_a_deleted_model_leaves_the_suite_of_a_folder_without_a_record(command):
    Path("out/.priopath").unlink()
    Path("models/b.bpmn").unlink()
    assert "b.feature is out of date" in command("generate models --out out --verbose").said
    assert set(processes("out/suite.json")) == {"a"}


def test_a_suite_of_an_earlier_release_that_loses_its_marks_is_kept_as_a_copy(command):
    model("m.bpmn")
    Path("p.csv").write_text("id,priority,expected\nPack,,A box is there\n")
    command("generate m.bpmn --priorities p.csv --out out")
    document = json.loads(Path("out/m.json").read_text("utf-8"))
    del document["processes"][0]["inputs"], document["processes"][0]["criteria"]["ptl_given"]
    Path("out/m.json").write_text(json.dumps(document, indent=1))
    assert "name the sheet once in --priorities" in command("generate m.bpmn --out out").said
    assert "A box is there" in Path("out/m.json.bak").read_text("utf-8")


def test_changed_says_that_the_full_suite_is_behind(command):
    model("m.bpmn")
    command("generate m.bpmn --out out")
    assert "full suite" not in command("generate m.bpmn --out out --changed").said
    model("m.bpmn", EDITED)
    assert "does not have this edit" in command("generate m.bpmn --out out --changed").said
    command("generate m.bpmn --out out")
    assert references("out/m.changed.feature") < references("out/m.feature")


def test_asking_for_the_json_later_leaves_no_copy(command):
    model("m.bpmn")
    command("generate m.bpmn --out out --format gherkin")
    assert "warning" not in command("generate m.bpmn --out out --format gherkin,json").said
    assert sorted(os.listdir("out")) == [".priopath", "m.feature", "m.json"]


def test_a_remembered_engine_is_named(command):
    shutil.copy(next((SAMPLES / "expense-claim").rglob("*.bpmn")), "e.bpmn")
    assert "as in the last run" not in command("generate e.bpmn --out out --engine flowable").said
    assert "as in the last run: --engine flowable" in command("generate e.bpmn --out out").said


@pytest.mark.parametrize("built", ["target/classes", "build/resources/main"])
def test_a_builds_copy_of_a_model_gets_no_tests(command, built):
    model("app/src/main/resources/m.bpmn")
    model(f"app/{built}/m.bpmn")
    command("generate app --out out --format gherkin")
    assert [path.name for path in Path("out").glob("*.feature")] == ["m.feature"]
    command(f"generate app/{built} --out named --format gherkin")
    assert Path("named/m.feature").exists()
