"""Results of manual tests, as test managers export them and as testers type them."""

import csv
import io
import json

import openpyxl
import pytest
from helpers import SAMPLES, priopath, refusal
from priopath.converters.run_results import read_results
from priopath.core.errors import ForeignFileError
from priopath.core.model.suite import Failure, Verdict

PASSED, FAILED, NOT_RUN = Verdict.PASSED, Verdict.FAILED, Verdict.NOT_RUN
A, B = "t00000aa", "t00000bb"


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, encoding=""):
        path = tmp_path / "run"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_results(str(path), encoding)

    return write_and_read


def verdicts(results):
    return [(result.name.rstrip(")")[-8:].lower(), result.verdict) for result in results]


@pytest.mark.parametrize(
    "text",
    [
        f"id,status\n{A},Passed.\n{B},failed\nTotal,\n",
        f"{A}, pass\n\n{B}, FAIL, like {A}\n",
        f"Sprint 9\n\nErgebnis;Testfall\nbestanden;{A.upper()}\nnicht bestanden;{B}",
        f"ID,Title,Priority,References,Status\nT1234567,Pay,High,{A},Passed\n"
        f'T1234568,Like {A},Low,"SHOP-7, {B}",Failed\n',
        f"Key,Summary,Status,Comment\nS-1,Pay ({A}),PASS,\nS-2,Ship ({B}),FAIL,{A}\n",
        f"Issue key,Labels,Labels,Status,Custom field (TestRunStatus)\nS-1,shop,{A},Done,PASSED\n"
        f"S-2,{B},,Done,FAILED\n",
        f"Our number,Result,Status\n{A},as it should be,ok\n{B},no mail,not ok\n",
    ],
)
def test_the_id_and_the_status_are_found(read, text):
    results, warnings = read(text)
    assert (verdicts(results), warnings) == ([(A, PASSED), (B, FAILED)], ())


@pytest.mark.parametrize(
    "status", ["Blocked", "Retest", "Untested", "TODO", "TO DO", "EXECUTING", "ABORTED", ""]
)
def test_other_statuses_have_not_run(read, status):
    results, warnings = read(f"id,status\n{A},{status}\n")
    assert (verdicts(results), warnings) == ([(A, NOT_RUN)], ())


@pytest.mark.parametrize("status", ["Done", "passed?", "Passed with remarks", "not passed", "1"])
def test_an_unknown_status_is_a_warning_and_no_pass(read, status):
    results, [warning] = read(f"id,status\n{A},{status}\n{B},{status}\n")
    assert verdicts(results) == [(A, NOT_RUN), (B, NOT_RUN)]
    assert f'row 2 and 1 more: the status "{status}" is unknown' in warning.message


ROWS = [["ID", "Status", "Comment"], [A, "Failed", 'Prüfung; "A",\nbitte' + "\n." * 30]]


@pytest.mark.parametrize(
    ("separator", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")]
)
def test_any_separator_and_encoding(read, separator, encoding):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(ROWS)
    [result], _ = read(text.getvalue().encode(encoding), "cp1252")
    assert result.failure == Failure(message=ROWS[1][2])


def test_a_workbook(read):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in ROWS:
        book.active.append(row)
    book.save(data)
    [result], warnings = read(data.getvalue())
    assert (result.failure, warnings) == (Failure(message=ROWS[1][2]), ())


@pytest.mark.parametrize(
    ("text", "failure"),
    [
        (f"id,status,step,note\n{A},failed,2,late", Failure("", "late", 2)),
        (f"id,status,step\n{A},failed,2.0", Failure(number=2)),
        (f"id,status,step\n{A},failed,Pay", Failure("Pay")),
        (f"id,status,comment\n{A},failed,<p>a &amp; b</p><p>c</p>", Failure("", "a & b\nc")),
        (f"id,status,comment\n{A},failed,<p>a</p><ol><li>b<li>c", Failure("", "a\n1. b\n2. c")),
        (f"References,Status,Steps (Status)\n{A},Failed,1. Passed 2. Failed", Failure(number=2)),
        (f'References,Status,Steps (Status)\n{A},Failed,"Passed\nFailed"', Failure(number=2)),
        (
            "References,Status,Comment,Steps (Step),Steps (Status)\n"
            f"{A},Failed,late,Begin,Passed\n,,,Pay,Failed\n,,,Ship,Untested",
            Failure("", "late", 2),
        ),
        (
            "Test Summary,Status,Step Status,Actual Result\n"
            f"Pay ({A}),FAILED,PASSED,fine\nPay ({A}),FAILED,FAILED,late",
            Failure("", "late", 2),
        ),
        (f"id,step #,status,note\n{A},1,ok,fine\n,2,failed,\n,3,ok,", Failure(number=2)),
        (f"id,step status,actual result\n{A},ok,fine\n,failed,", Failure(number=2)),
        (f"id,action,status\n{A},Begin,failed\n,Pay,", Failure()),
    ],
)
def test_the_failing_step_and_the_message(read, text, failure):
    [result], warnings = read(text)
    assert (result.verdict, result.failure, warnings) == (FAILED, failure, ())


@pytest.mark.parametrize(
    ("statuses", "verdict"),
    [
        ("passed,passed,passed", PASSED),
        ("passed,,", NOT_RUN),
        (",,passed", PASSED),
        ("passed,passed,", NOT_RUN),
        (",passed,", NOT_RUN),
        ("passed,blocked,passed", NOT_RUN),
        ("passed,failed,passed", FAILED),
    ],
)
@pytest.mark.parametrize("repeated", [A, ""])
def test_a_row_for_each_step(read, statuses, verdict, repeated):
    rows = ["id,section,step,status,date"]
    for step, status in enumerate(statuses.split(","), 1):
        case = f"{A},Shop" if step == 1 else f"{repeated},"
        rows.append(f"{case},{step},{status},2031-01-0{step}")
    results, warnings = read("\n".join(rows))
    assert verdicts(results) == [(A, verdict)]
    assert bool(warnings) == (verdict is NOT_RUN and "blocked" not in statuses)


@pytest.mark.parametrize(
    ("failed_on", "passed_on", "verdict", "is_certain"),
    [
        ("2031-01-02", "2031-01-03 08:00", PASSED, True),
        ("2031-01-02T09:00+00:00", "2031-01-02T10:00+02:00", FAILED, True),
        ("1/2/2031 9:00 AM", "1/2/2031 1:00 PM", PASSED, True),
        ("13/1/2031", "1/2/2031", PASSED, True),
        ("02.01.2031 10:00", "01.02.2031 09:00", PASSED, True),
        ("30/Jan/31 9:00 AM", "02/Feb/31 9:00 AM", PASSED, True),
        ("March 2, 2031", "April 1, 2031", PASSED, True),
        ("47909", "47909.5", PASSED, True),
        ("47909,25", "2031-03-03", PASSED, True),
        ("2031-03-04 09:00 UTC", "2031-03-04 10:00 UTC", PASSED, True),
        ("2031-03-04 10:00 GMT+2", "2031-03-04 09:00 UTC", PASSED, True),
        ("2031-03-04", "2031/04/03", PASSED, True),
        ("4. 3. 2031", "3. 4. 2031", PASSED, True),
        ("1/13/31", "2/1/31", PASSED, True),
        ("30 Jan 31", "2 Feb 99", PASSED, True),
        ("Tue, 4 Mar 2031 10:00:00 +0100", "2031-03-04T09:30:00.5Z", PASSED, True),
        ("2031-03-04 09:00 IST", "2031-03-04 10:00 CST", FAILED, False),
        ("30-03-31", "31-03-30", FAILED, False),
        ("09:00", "10:00", FAILED, False),
        ("30 December", "31 December", FAILED, False),
        ("1/2/2031", "2/1/2031", FAILED, False),
        ("2031-01-02", "2031-01-02", FAILED, False),
        ("", "2031-01-02", FAILED, False),
        ("Monday", "Tuesday", FAILED, False),
    ],
)
def test_the_latest_result_counts_where_dates_tell(read, failed_on, passed_on, verdict, is_certain):
    rows = [f'Failed,"{failed_on}"', f'Passed,"{passed_on}"']
    for first, second in (rows, rows[::-1]):
        results, warnings = read(f"References,Status,Tested On\n{A},{first}\n,{second}")
        assert verdicts(results) == [(A, verdict)]
        assert [found.code for found in warnings] == ([] if is_certain else ["conflicting-rows"])


def test_a_later_pass_in_another_environment_hides_no_failure(read):
    text = f"id,status,date,environment\n{A},fail,2031-01-01,iOS\n{A},pass,2031-01-02,Android"
    assert verdicts(read(text)[0]) == [(A, FAILED), (A, PASSED)]


def test_a_row_without_our_id_is_not_taken_for_the_test_above(read):
    results, _ = read(f"ID,Title,References,Status\nT1,Pay,{A},Untested\nT2,Their own,,Passed")
    assert [(each.name, each.verdict) for each in results] == [
        (f"Pay ({A})", NOT_RUN),
        ("Their own", PASSED),
    ]


def test_an_export_without_our_ids_says_which_column_it_lacks(read):
    with pytest.raises(ForeignFileError, match='export the column "References"'):
        read("ID,Title,Status\nT1234567,Pay,Passed\n")


@pytest.fixture
def folder(tmp_path):
    model, formats = SAMPLES / "refund-desk" / "refund.bpmn", "testrail,testrail-text,xray,json"
    priopath("generate", model, "--format", f"{formats},markdown,gherkin", "--out", tmp_path)
    priopath("priorities", model, "--out", tmp_path / "priorities.csv")
    return tmp_path


def test_our_own_files_are_no_results_and_a_broken_table_is_not_passed_over(folder):
    (folder / "reviewed.csv").write_text("id,priority,status\nlarge,high,ok\n")
    command = "coverage", folder / "refund.json", folder, "--out", "-"
    assert "holds no file that can be used" in priopath(*command).stderr
    (folder / "run.csv").write_text(f'id,status,note\n{A},passed,"open\n{B},failed,\n')
    done = priopath(*command)
    assert (done.returncode, "run.csv: line 3: a quote is never" in done.stderr) == (2, True)
    assert "not test results" in refusal(priopath(*command[:2], folder / "refund.xray.csv"))


@pytest.mark.parametrize(("name", "separator"), [("testrail", ","), ("xray", ";")])
def test_our_own_csv_with_a_column_of_statuses_added(folder, name, separator):
    with (folder / f"refund.{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file, delimiter=separator))
    added = [["Status", "Comment"], ["ok"], ["failed", "*No* money"], *[["ok"]] * len(rows)]
    with (folder / "run.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(map(list.__add__, rows, added))
    arguments = "refund.json", "run.csv", "--format", "json,markdown", "--out", "."
    priopath("coverage", *arguments, cwd=folder)
    [process] = json.loads((folder / "refund.coverage.json").read_text("utf-8"))["processes"]
    assert [test["verdict"] for test in process["tests"]] == ["failed", "passed", "passed"]
    step, number, message = process["tests"][0]["failure"].values()
    assert ("Enter request" in step, number, message) == (True, 2, "*No* money")
    assert f"> Step 2, {step}<br>\\*No\\* money" in (folder / "refund.coverage.md").read_text()


@pytest.mark.parametrize(
    ("rows", "is_doubtful"),
    [
        (f",{A},Open,passed\n,,Close,\n", True),
        (f",{A},Open,\n,,Close,passed\n", False),
        (f"T123,{A},Open,passed\n,,Close,\n", False),
    ],
)
def test_a_pass_for_the_first_step_alone_has_not_run(read, rows, is_doubtful):
    results, warnings = read("ID,References,Step,Status\n" + rows)
    assert verdicts(results) == [(A, NOT_RUN if is_doubtful else PASSED)]
    assert [warning.code for warning in warnings] == ["unmarked-steps"] * is_doubtful


@pytest.mark.parametrize(
    "text",
    [
        f"id,Status iOS,Status Android\n{A},passed,failed",
        f"id,status,status\n{A},passed,failed",
        f"id,status,result\n{A},passed,Failed (BUG-1)",
        f"id,status,Android\n{A},passed,failed",
        f"Title,References,iOS,Android\nPay,{A},passed,failed",
        f"{A},passed,failed",
        f"id,step,status,step status\n{A},1,passed,passed\n,2,,failed",
        f"id,status,browser\n{A},passed,Edge\n,failed,Safari",
        f"Title,References,Step,Result iOS\nPay,{A},1,\n,,2,failed",
    ],
)
def test_a_failure_counts_in_any_column(read, text):
    assert (A, FAILED) in verdicts(read(text)[0])


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (f"id,status,expected result\n{A},passed,error", PASSED),
        (f"id,status,reviewed\n{A},,ok", NOT_RUN),
        (f"id,status,step status\n{A},passed,passed\n,,\n,,passed", PASSED),
        (f"id,step,status,step status\n{A},a,passed,passed\n,b,,", NOT_RUN),
        (f"id,step,status,step status\n{A},a,passed,passed\n,b,,blocked", NOT_RUN),
        (f"id,refs,status,steps (status)\nT1,{A},passed,1. Untested 2. Untested", PASSED),
        (f"id,step,status,date\n{A},a,ok,2031-01-01\n,b,fail,\n{A},a,ok,2031-01-02", NOT_RUN),
    ],
)
def test_only_the_statuses_of_a_test_and_all_its_steps_make_a_pass(read, text, verdict):
    assert verdicts(read(text)[0]) == [(A, verdict)]
