"""The command line: its files, streams and exit codes, and that bad input does no harm."""

import json
import os
import signal
import subprocess
import sys
import zipfile

import pytest
from helpers import SAMPLES, bpmn_text, generated, priopath, refusal
from priopath.cli.commands.convert import Target
from priopath.exporters.formats import FORMATS

CLAIM = SAMPLES / "insurance-claim.bpmn"
GOOD = bpmn_text("start > a > end")
posix_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices and limits")


def contents(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()}


def test_the_main_job(tmp_path):
    result = priopath("generate", CLAIM, "--ptl", "medium", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (0, "")
    assert (
        "4 tests, 20 steps, 40 flows long (longest test 13), proven minimal\n"
        "  6 of 6 required paths covered" in result.stderr
    )
    endings = ["dot", "feature", "html", "json", "svg", "testrail.cfg", "testrail.csv"]
    assert list(contents(tmp_path / "priopath-out")) == [
        ".priopath",
        *(f"insurance-claim.{ending}" for ending in endings),
    ]
    assert priopath("generate", CLAIM, cwd=tmp_path).returncode == 0


def test_the_same_input_gives_the_same_bytes_whatever_the_hash_seed(tmp_path):
    formats = "gherkin,behave,testrail,xray,markdown,dot,svg,html,json"
    for seed in "12":
        for algorithm in ("optimal", "pg"):
            options = (
                "--ptl",
                "low",
                "--algorithm",
                algorithm,
                "--format",
                formats,
                "--out",
                tmp_path / seed / algorithm,
            )
            assert (
                priopath(
                    "generate", SAMPLES, *options, env=os.environ | {"PYTHONHASHSEED": seed}
                ).returncode
                == 0
            )
    for algorithm in ("optimal", "pg"):
        assert contents(tmp_path / "1" / algorithm) == contents(tmp_path / "2" / algorithm)


def test_a_model_without_priorities_is_covered_whole_with_a_hint(bpmn_file):
    result = priopath("generate", bpmn_file("start > a > end"), "--format", "json", "--out", "-")
    assert json.loads(result.stdout)["processes"][0]["criteria"]["ptl"] == "low"
    assert "priopath priorities" in result.stderr
    assert generated(CLAIM)[0]["criteria"]["ptl"] == "medium"


def test_check_reads_like_a_linter(bpmn_file):
    path = bpmn_file("start > a")
    result = priopath("check", path, cwd=path.parent)
    assert f'{path.name}:5: warning [dead-end] a "a": no flow leaves this node' in result.stdout
    assert (result.returncode, priopath("check", path, "--strict").returncode) == (0, 1)


def entity_bomb():
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    return f'<!DOCTYPE d [<!ENTITY e0 "boom">{entities}]>' + GOOD.replace('name="a"', 'name="&e9;"')


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (None, "no such file"),
        (" \n", "empty"),
        (GOOD[:-30], "cut off"),
        ("<html><body/></html>", "<html>"),
        ("hello", "not a model"),
        ('{"a": 1}', '"processes"'),
        (
            '{"nodes": [{"id": "a", "kind": "box"}], "edges": []}',
            "`$.nodes[0].kind`. It must be one of start, end",
        ),
        ('{"format": 2, "processes": []}', "Upgrade"),
        (bpmn_text("a"), "nothing to test"),
        (entity_bomb(), "entities"),
        (
            '<!DOCTYPE d [<!ENTITY x SYSTEM "secret.txt">]>'
            + GOOD.replace("</process>", "&x;</process>"),
            "entities",
        ),
        (bpmn_text("a > b", "<subProcess>" * 300 + "</subProcess>" * 300), "nested"),
        ('{"a":' * 100_000, "nested"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_cannot_be_used_gets_one_line_and_no_output(tmp_path, content, expected):
    if content is not None:
        (tmp_path / "m.bpmn").write_text(content)
    line = refusal(priopath("generate", "m.bpmn", cwd=tmp_path))
    assert "m.bpmn" in line
    assert expected in line
    assert not (tmp_path / "priopath-out").exists()


def test_a_dtd_is_never_loaded(tmp_path):
    (tmp_path / "d.dtd").write_text('<!ATTLIST task x:testPriority CDATA "high"> this is no DTD')
    (tmp_path / "m.bpmn").write_text(
        f'<!DOCTYPE definitions SYSTEM "{(tmp_path / "d.dtd").as_uri()}">{GOOD}'
    )
    [process] = generated(tmp_path / "m.bpmn")
    assert (process["criteria"]["ptl"], process["warnings"]) == ("low", [])


@pytest.mark.slow
def test_huge_files_and_archive_bombs_are_refused(tmp_path):
    with zipfile.ZipFile(
        tmp_path / "m.mdzip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("model.xmi", bytes(101_000_000))
    with (tmp_path / "m.xml").open("wb") as file:
        file.truncate(101_000_000)
    for name in ("m.mdzip", "m.xml"):
        assert "than 100 MB" in refusal(priopath("check", tmp_path / name))


@pytest.mark.slow
@pytest.mark.parametrize("depth", ["60", "1000000000"])
def test_a_great_depth_gives_a_suite_that_says_it_is_incomplete(bpmn_file, depth):
    looped = bpmn_file("start > xor > end; xor > a > xor; xor > b > xor")
    done = priopath("generate", looped, "--tdl", depth, "--out", "-", "--strict")
    assert (done.returncode, "too many or too long to list" in done.stderr) == (1, True)
    assert "Scenario:" in done.stdout


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--format", "gerkin"], 'Did you mean "gherkin"'),
        (["--format", "json,dot", "--out", "-"], "one format"),
        (["--algorithm", "best"], "optimal, ppt"),
        (["--process", "Insurance clam"], 'Did you mean "Insurance claim"'),
        (["--keep", CLAIM], "JSON is broken"),
    ],
)
def test_bad_usage(tmp_path, options, expected):
    assert expected in refusal(priopath("generate", CLAIM, *options, cwd=tmp_path))


def test_one_bad_file_in_a_folder_does_not_stop_the_rest(tmp_path):
    for name, text in (("bad.bpmn", GOOD[:-30]), ("good.data", GOOD), ("notes.txt", "hello")):
        (tmp_path / name).write_text(text)
    for _ in range(2):  # the second run must not take the first one's suite for a model
        result = priopath("generate", ".", "--format", "json", cwd=tmp_path)
        assert (result.returncode, list(contents(tmp_path / "priopath-out"))) == (
            2,
            [".priopath", "good.json"],
        )
    assert "bad.bpmn" in result.stderr
    assert "notes.txt" in result.stderr


def test_names_cannot_escape_collide_or_control_the_terminal(tmp_path):
    names = ["../../up", "Same", "SAME", "a:b*?", "x" * 400, "\x1b[31m[red]\u202e", "."]
    graph = {
        "nodes": [{"id": "a"}, {"id": "b"}],
        "edges": [{"id": "e", "source": "a", "target": "b"}],
    }
    (tmp_path / "m.json").write_text(
        json.dumps({"processes": [graph | {"id": n, "name": n} for n in names]})
    )
    (tmp_path / "con.json").write_text(json.dumps(graph))
    result = priopath(
        "generate", "m.json", "con.json", "--format", "gherkin", "--out", "o/u/t", cwd=tmp_path
    )
    written = [
        path.relative_to(tmp_path / "o/u/t").as_posix() for path in tmp_path.rglob("*.feature")
    ]
    assert len({name.lower() for name in written}) == len(names) + 1
    assert "_con.feature" in written
    assert all(len(name) < 120 and not set(name) & set('/\\:*?"<>|') for name in written)
    assert "[red]" in result.stderr
    assert not set(result.stderr) & set("\x1b\u202e")


def test_no_input_and_no_foreign_file_is_overwritten(tmp_path):
    priopath("convert", CLAIM, "--to", "json", "--out", tmp_path / "m.json")
    (tmp_path / "insurance-claim.html").write_text("mine")
    before = contents(tmp_path)
    assert "is an input" in refusal(priopath("generate", tmp_path / "m.json", "--out", tmp_path))
    assert "was not written by" in refusal(priopath("generate", CLAIM, "--out", tmp_path))
    assert contents(tmp_path) == before


@posix_only
def test_a_full_disk_leaves_the_old_files_whole(tmp_path):
    import resource

    priopath("generate", CLAIM, "--out", tmp_path)
    before = contents(tmp_path)

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))

    assert "cannot be written" in refusal(
        priopath("generate", CLAIM, "--ptl", "low", "--out", tmp_path, preexec_fn=little_room)
    )
    assert contents(tmp_path) == before


@posix_only
@pytest.mark.parametrize(
    "command", [["generate", "--out", "-"], ["check"], ["compare"], ["priorities"]]
)
def test_a_full_or_closed_standard_output_gives_no_traceback(command):
    reader, writer = os.pipe()
    os.close(reader)
    buffered = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    with open("/dev/full", "w") as full, os.fdopen(writer, "w") as closed:
        for stream, codes in ((full, {2}), (closed, {0, 1})):
            result = priopath(*command, CLAIM, stdout=stream, stderr=subprocess.PIPE, env=buffered)
            assert result.returncode in codes
            assert "Traceback" not in result.stderr
            assert "Exception" not in result.stderr


def test_a_console_that_is_not_utf_8(bpmn_file):
    path = bpmn_file("start > a", '<task id="a" name="审批"/>')
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert priopath("check", path, env=ascii_only).returncode == 0
    assert priopath("compare", path, env=ascii_only).returncode == 0
    assert "审批" in priopath("generate", path, "--out", "-", env=ascii_only).stdout


@pytest.mark.slow
@posix_only
def test_long_work_shows_progress_and_ctrl_c_stops_it(tmp_path):
    import pty

    os.mkfifo(tmp_path / "slow.bpmn")  # reading it lasts for as long as nobody writes
    terminal, line = pty.openpty()
    command = [sys.executable, "-m", "priopath", "generate", "slow.bpmn"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=line,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as child:
        os.close(line)
        shown = b""
        while b"Reading slow.bpmn" not in shown:
            shown += os.read(terminal, 4096)
        child.send_signal(signal.SIGINT)
        while b"Stopped" not in shown:
            shown += os.read(terminal, 4096)
    assert (child.returncode, b"Traceback" in shown) == (130, False)


def test_convert_offers_every_model_format_of_the_table():
    in_table = {name for name, entry in FORMATS.items() if entry.render_models}
    assert set(Target) == in_table | {"bpmn"}
