"""Enterprise Architect's project files."""

import json
import os
import random
import sqlite3
from contextlib import closing

import pytest
from ea_projects import SUFFIXES, Project, ea_id, guid, loan_desk
from helpers import CORPUS, SAMPLES, generated, needs_corpus, priopath, refusal, warned
from jet_writer import LONG, jet_bytes
from priopath import converters, core, exporters
from priopath.converters.ea import project as project_reader
from priopath.core.model.priorities import flow_priorities
from priopath.core.model.process import label


@pytest.fixture(params=SUFFIXES)
def read(request, tmp_path):
    return lambda project: converters.read(project.save(tmp_path / f"m{request.param}"))


def sql(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path


def test_guards_marks_partitions_and_layout(read):
    [process] = read(loan_desk())
    assert (process.id, process.name) == (ea_id("Model/Library/Lend a book"), "Lend a book")
    assert (process.package, process.warnings) == (("Model", "Library"), ())
    marked = {edge: level for edge, level in flow_priorities(process).items() if level != "low"}
    assert marked == {ea_id("xor_refuse"): "high", ea_id("and1_log"): "medium"}
    assert process.flow[ea_id("xor_refuse")].guard == "fees > 10"
    assert process.flow[ea_id("refuse_end")].points[1] == (200, 300)
    scan = process.node[ea_id("scan")]
    assert (scan.box, process.lane[scan.lane].name) == ((50, 120, 100, 40), "Librarian")
    assert scan.documentation == ("Hold it still. " * 400).strip()
    assert process.node[ea_id("lend")].expected.endswith("its date of return")
    assert process.node[ea_id("log")].automatic
    assert sorted(len(test.edges) for test in core.generate(process, ptl="low").tests) == [4, 8]


def test_a_flow_is_drawn_where_both_its_ends_are_unless_it_is_hidden(read):
    project = Project()
    diagram = project.diagram("Model/D", "start_a a_b b_end a_end")
    project.add("t_diagramlinks", DiagramID=diagram, ConnectorID=project.flow("a_end"), Hidden=1)
    project.flow("a_elsewhere")
    project.diagram("Model/States", "on_off", Diagram_Type="Statechart")
    project.diagram("Model/Landscape", "shop_bank", Diagram_Type="Logical")
    project.flow("shop_bank", Stereotype="ArchiMate_Flow")
    [process] = read(project)
    assert list(process.flow) == [ea_id(key) for key in ("start_a", "a_b", "b_end")]
    assert set(warned(process)) == {("undrawn-flow", ea_id(k)) for k in ("a_end", "a_elsewhere")}


def test_kinds_of_action_calls_and_labels(read):
    project = Project()
    project.diagram("Model/Main", "start_wait wait_call call_open open_end")
    kind = "@PROP=@NAME=kind@ENDNAME;@TYPE=ActionKind@ENDTYPE;@VALU=AcceptEvent@ENDVALU;@ENDPROP;"
    project.refer("wait", kind, Name="CustomProperties")
    called = project.element("pay", Object_Type="Activity", Name="Pay")
    project.element("call", Name=None, Classifier=called)
    project.diagram("Model/Paying", "start2_end2", ParentID=called)
    opened = project.diagram("Model/Packing", "start3_end3")
    project.element("open", Object_Type="Activity", NType=8, PDATA1=str(opened))
    project.flow("call_open", PDATA1="Yes")
    main, paying, packing = read(project)
    call = main.node[ea_id("call")]
    assert (call.name, call.calls, paying.package) == ("Pay", *paying.aliases, ("Model", "Pay"))
    assert main.node[ea_id("open")].calls == packing.id
    assert (main.node[ea_id("wait")].kind, main.flow[ea_id("call_open")].name) == ("catch", "Yes")


def test_a_state_machines_start_choice_and_end_serve_in_an_activity(read):
    project = Project()
    project.diagram("Model/D", "s_a a_c c_b b_e")
    for key, subtype in {"s": 3, "c": 11, "e": 4}.items():
        project.element(key, Object_Type="StateNode", NType=subtype)
    [process] = read(project)
    assert [node.kind for node in process.nodes] == ["start", "task", "exclusive", "task", "end"]


def test_swimlanes_are_lanes(read):
    project = Project()
    project.diagram("Model/D", "start_a a_end", Swimlanes="locked=false;orientation=1;")
    for position, name in ((2, "Shop"), (1, "Buyer")):
        lane = {"Type": "swimlane", "Partition": str(position), "Requirement": "back=-1;SW=180;"}
        project.refer("Model/D", "", Name=name, **lane)
    [process] = read(project)
    assert [process.lane[node.lane].name for node in process.nodes] == ["Buyer", "Buyer", "Shop"]


def test_bpmn(read):
    project = Project()
    diagram = project.diagram("Model/B", "s_a a_g g_e g_f t_f", Diagram_Type="Analysis")
    for key, kind in {"s": "StartEvent", "e": "EndEvent", "f": "EndEvent"}.items():
        project.element(key, Object_Type="Event", Stereotype=kind)
    project.element("g", Object_Type="Decision", Stereotype="Gateway")
    task = project.element("a", Object_Type="Activity", Stereotype="Activity")
    project.element("t", Object_Type="ObjectNode", Stereotype="IntermediateEvent", ParentID=task)
    project.tag("t", "eventDefinition", "Timer")
    project.tag("g_e", "conditionExpression", "<memo>", "amount > 5")
    project.tag("g_f", "conditionType", "Default")
    project.element("bank", Object_Type="ActivityPartition", Stereotype="Pool")
    project.place(diagram, "bank", 400, 0, 100, 400)
    project.flow("a_bank", Stereotype="MessageFlow", Name="order")
    project.diagram("Model/Called", "start_end", ParentID=project.element("called"))
    project.tag("a", "calledActivityRef", guid("called"))
    process, called = read(project)
    assert (process.node[ea_id("a")].calls,) == called.aliases
    assert (process.notation, process.warnings) == ("bpmn", ())
    assert [message.name for message in process.node[ea_id("a")].sends] == ["order"]
    assert process.flow[ea_id("g_e")].guard == "amount > 5"
    expected = ["s_a a_g g_e", "s_a a_g g_f", "s_a t_f"]
    assert {test.edges for test in core.generate(process).tests} == {
        tuple(map(ea_id, run.split())) for run in expected
    }


def test_rows_that_lead_nowhere_or_share_a_guid(read):
    project = Project()
    project.diagram("Model/D", "start_a a_b b_end")
    project.element("b", ea_guid=project.elements["a"]["ea_guid"], ParentID=project.element("b"))
    project.flow("a_gone", End_Object_ID=999, Connector_ID=0)
    project.rows["t_package"][0]["Parent_ID"] = 1
    [process] = read(project)
    assert [node.name for node in process.nodes] == ["start", "a", "b", "end"]
    assert warned(process) == [("undrawn-flow", ea_id("a_gone"))]


def test_a_replicated_project_whose_rows_have_random_numbers(read):
    project, numbers = loan_desk(), random.Random(1).sample(range(-(2**31), 2**31), 50)
    for row in (row for rows in project.rows.values() for row in rows):
        row |= {
            key: numbers[n]
            for key, n in row.items()
            if n and key.endswith("ID") and key != "XrefID"
        }
    [process] = read(project)
    assert (len(process.flows), process.package) == (10, ("Model", "Library"))
    assert process.flow[ea_id("and1_log")].priority == "medium"


def test_neither_the_database_nor_the_order_of_rows_changes_the_tests(tmp_path):
    outputs = set()
    for seed, suffix in enumerate(SUFFIXES * 2):
        project = Project()
        flows = (
            "start_and1 and1_a and1_b a_xor1 xor1_c xor1_d c_xor2 d_xor2 xor2_and2 b_and2".split()
        )
        flows += "and2_xor3 xor3_e xor3_f e_end f_end".split()
        project.diagram("Model/D", " ".join(random.Random(seed).sample(flows, len(flows))))
        [process] = converters.read(project.save(tmp_path / f"m{seed}{suffix}"))
        outputs.add(tuple(test.edges for test in core.generate(process, tdl=1).tests))
    assert len(outputs) == 1


@needs_corpus
@pytest.mark.parametrize(
    ("project", "export"),
    [
        ("caarray-use-cases.eap", "caarray-use-cases.xml"),
        ("pymdg.eapx", "pymdg-use-case-scenario.xmi"),
    ],
)
@pytest.mark.parametrize("tdl", [1, 2, 3])
def test_a_real_project_and_its_export_give_the_same_tests(project, export, tdl):
    def written(path):
        suites = [core.generate(process, tdl=tdl) for process in converters.read(path)]
        return {
            suite.process.id: (
                [(test.id, test.edges) for test in suite.tests],
                exporters.render(suite, "gherkin").partition("Scenario")[2],
            )
            for suite in suites
        }

    assert written(CORPUS / "ea-projects" / project) == written(CORPUS / "xmi" / "ea" / export)


# Many diagrams


@pytest.fixture
def many(tmp_path):
    project = Project()
    paths = ["Sales/Orders/Basic", "Sales/Returns/Basic", "Sales/Sales", "Hiring/Zürich/Full"]
    for index, path in enumerate([*paths, "Hiring/Twin"]):
        project.diagram(f"Model/{path}", f"start{index}_a{index} a{index}_end{index}")
    project.diagram("Model/Hiring/Twin", "start9_end9", ea_guid="{AB-C}")
    return project.save(tmp_path / "firm.eap")


def test_check_lists_the_packages_and_namesakes_stay_apart(many, tmp_path):
    assert "\n  in Model / Sales / Returns\n" in priopath("check", many).stdout
    twins = [f"Twin ({name})" for name in (ea_id("Model/Hiring/Twin"), "EAID_AB_C")]
    titles = ["Orders / Basic", "Returns / Basic", "Sales", "Full", *twins]
    assert list(map(label, converters.read(many))) == titles
    priopath("generate", many, "--format", "gherkin", "--out", tmp_path / "out")
    assert "Feature: Returns / Basic" in (tmp_path / "out/firm-Returns-Basic.feature").read_text()
    (tmp_path / "m.json").write_text(priopath("convert", many, "--to", "json").stdout, "utf-8")
    assert [(p.title, p.package) for p in converters.read(tmp_path / "m.json")] == [
        (p.title, p.package) for p in converters.read(many)
    ]


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        ("basic", ["Orders", "Returns"]),
        ("Returns / Basic", ["Returns"]),
        ("Model/Sales/Orders/Basic", ["Orders"]),
        ("Sales", ["Sales"]),  # a diagram's name comes before a package's
        ("Sales/", ["Orders", "Returns", "Sales"]),
        ("Zu\u0308rich", ["Zürich"]),
    ],
)
def test_choosing_by_name_or_package(many, wanted, expected):
    chosen = generated(many, "--process", wanted)
    assert [process["package"][-1] for process in chosen] == expected


def test_a_warning_about_the_file_is_told_whatever_is_chosen(tmp_path):
    project = Project()
    for name in ("One", "Two"):
        project.diagram(f"Model/{name}", f"start{name}_end{name}")
    path = project.save(tmp_path / "m.qea")
    (tmp_path / "m.qea-wal").write_bytes(bytes(100))
    [process] = generated(path, "--process", "Two")
    assert [warning["code"] for warning in process["warnings"]].count("project-open") == 1


def test_a_misspelt_package_is_suggested(many):
    assert 'Did you mean "Returns"' in refusal(priopath("check", many, "--process", "Retruns"))


def test_an_export_has_its_packages_too():
    [process] = converters.read(SAMPLES / "library-loan.xmi")
    assert process.package == ("Library",)


# Code pages


def named(tmp_path, encoding, *names, stated=1252):
    project = Project()
    project.diagram("Model/D", " ".join(f"a{at}_a{at + 1}" for at in range(len(names))))
    for index, name in enumerate(names):
        project.element(f"a{index}", Name=name)
    return project.save(tmp_path / "m.eap", encoding=encoding, stated=stated)


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1250", "Złóż zamówienie|Sprawdź dostępność|Wyślij fakturę"),
        ("cp1250", "Ověřit objednávku|Zrušit účet|Odeslat zboží"),
        ("cp1250", "Rendelés ellenőrzése|Számla küldése"),
        ("cp1251", "Проверить заказ|Отправить счёт"),
        ("cp1252", "Vérifier la pièce|Größe prüfen|Reçu à créer"),
        ("cp1252", "¿Está el año?|Validação|Pay £5 for 2 m²"),
        ("cp1252", "Opret ordre på lager|Søg vare|Vælg kunde"),
        ("cp1253", "Έλεγχος παραγγελίας|Αποστολή τιμολογίου"),
        ("cp1254", "Siparişi doğrula|Faturayı gönder"),
        ("cp1255", "בדיקת הזמנה|שליחת חשבונית"),
        ("cp1256", "التحقق من الطلب|إرسال الفاتورة"),
        ("cp1257", "Patikrinti užsakymą|Išsiųsti sąskaitą"),
        ("cp874", "ตรวจสอบคำสั่งซื้อ|ส่งใบแจ้งหนี้"),
        ("cp932", "注文を確認する|請求書を送る|商品を発送する"),
        ("cp949", "주문을 확인한다|청구서를 보낸다|상품을 발송한다"),
        ("gbk", "检查订单|发送发票|用户登录系统|审核通过"),
        ("cp950", "檢查訂單|發送發票|使用者登入系統|審核通過"),
    ],
)
def test_a_code_page_is_the_headers_unless_another_is_named(tmp_path, encoding, text):
    own = 936 if encoding == "gbk" else int(encoding[2:])
    for stated, given in ((own, None), (1252, encoding)):
        path = named(tmp_path, encoding, *text.split("|"), stated=stated)
        [process] = converters.read(path, encoding=given)
        assert "|".join(node.name for node in process.nodes[:-1]) == text
        assert warned(process) == []


@pytest.mark.parametrize(("encoding", "name"), [("cp1250", "Don’t – “wait”"), ("utf-8", "Złóż")])
def test_text_that_leaves_no_doubt_needs_no_warning(tmp_path, encoding, name):
    [process] = converters.read(named(tmp_path, encoding, name))
    assert (process.nodes[0].name, process.warnings) == (name, ())


def test_the_encoding_option(tmp_path):
    path = named(tmp_path, "cp1250", "Cenę")
    assert generated(path, "--encoding", "Windows-1250")[0]["nodes"][0]["name"] == "Cenę"
    assert 'the text "Cen\ufffd" is not valid in ASCII' in refusal(
        priopath("check", path, "--encoding", "ascii")
    )
    for wrong in ("polish", "utf-16", "hex"):
        assert "is no encoding" in refusal(priopath("check", tmp_path, "--encoding", wrong))


def test_the_encoding_option_serves_other_models_too(bpmn_file):
    path = bpmn_file("start > a > end", '<task id="a" name="Cenę"/>')
    path.write_bytes(path.read_text("utf-8").encode("cp1250"))
    [process] = converters.read(path, encoding="cp1250")
    assert (process.node["a"].name, process.warnings) == ("Cenę", ())


# The file is left alone


def state_of(folder):
    files = {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}
    return files, folder.stat().st_mtime_ns


@pytest.mark.parametrize("mode", ["DELETE", "WAL"])
def test_nothing_is_written_or_made_beside_a_project(tmp_path, mode):
    path = sql(loan_desk().save(tmp_path / "50% of #1 é.qea"), f"PRAGMA journal_mode = {mode}")
    before = state_of(tmp_path)
    assert converters.read(path)[0].warnings == ()
    assert state_of(tmp_path) == before


def test_a_project_that_another_program_has_locked_is_read(tmp_path):
    path = loan_desk().save(tmp_path / "m.qea")
    with closing(sqlite3.connect(path)) as other:
        other.executescript("BEGIN EXCLUSIVE; UPDATE t_diagram SET Name = 'Not saved'")
        assert generated(path)[0]["name"] == "Lend a book"


def test_changes_that_are_still_in_the_log_are_warned_of(tmp_path):
    path = loan_desk().save(tmp_path / "m.qeax")
    with closing(sqlite3.connect(path)) as other:
        other.executescript("PRAGMA journal_mode = WAL; UPDATE t_diagram SET Name = 'New'")
        [process] = generated(path)
        assert [warning["code"] for warning in process["warnings"]].count("project-open") == 1
    assert [(p["name"], p["warnings"]) for p in generated(path)] == [("New", [])]


def test_a_change_that_is_half_written_is_refused(tmp_path):
    path = loan_desk().save(tmp_path / "m.qea")
    with closing(sqlite3.connect(path)) as other:
        other.executescript(
            "PRAGMA cache_size = 1; BEGIN; UPDATE t_object SET Note = zeroblob(1e5)"
        )
        assert "half written" in refusal(priopath("check", path))


def test_a_project_that_is_saved_while_it_is_read(tmp_path, monkeypatch):
    path = loan_desk().save(tmp_path / "m.eap")
    read_tables = project_reader.read_tables

    def interrupted(*arguments):
        os.utime(path, (1, 1))
        return read_tables(*arguments)

    monkeypatch.setattr(project_reader, "read_tables", interrupted)
    with pytest.raises(core.PriopathError, match="saved while being read"):
        converters.read(path)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no /dev/stdin")
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_project_can_come_through_a_pipe(tmp_path, suffix):
    data = loan_desk().save(tmp_path / f"m{suffix}").read_bytes()
    result = priopath("convert", "/dev/stdin", "--to", "json", input=data, encoding=None)
    assert json.loads(result.stdout)["processes"][0]["name"] == "Lend a book"


# What is no sound project

ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i"


@pytest.mark.parametrize(
    "definition",
    [
        f"VIEW t_diagram AS {ENDLESS} AS Diagram_ID FROM n",
        "VIRTUAL TABLE t_diagram USING fts5(Diagram_ID)",
        "TABLE t_diagram (n, Diagram_ID AS (n + 1))",
    ],
)
def test_nothing_that_a_database_holds_is_run(tmp_path, definition):
    path = sql(loan_desk().save(tmp_path / "m.qea"), f"DROP TABLE t_diagram; CREATE {definition}")
    with pytest.raises(core.PriopathError, match="no table t_diagram with a column diagram_id"):
        converters.read(path)


def test_other_views_triggers_and_missing_extras_do_no_harm(tmp_path):
    script = f"""CREATE VIEW report AS {ENDLESS} FROM n; DROP TABLE t_xref;
        CREATE TRIGGER t_object AFTER UPDATE ON t_object BEGIN SELECT * FROM report; END;
        UPDATE t_diagramobjects SET RectLeft = 'left', RectTop = 1e999;
        UPDATE t_diagram SET Name = CAST(x'4772f6df65' AS TEXT)"""
    [process] = converters.read(sql(loan_desk().save(tmp_path / "m.qea"), script), "cp1252")
    assert (process.name, len(process.flows)) == ("Größe", 10)


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("m.qea", random.Random(1).randbytes(8192), "encrypted, damaged or another kind"),
        ("m.qea", b"SQLite format 3\0" + bytes(range(256)), "is damaged"),
        ("m.eapx", b"\0\1\0\0Standard Jet DB", "is damaged"),
        ("m.EAP", b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        ("m.eap", b"", "is empty"),
        ("m.feap", b"\1\0\0\0", "Firebird"),
        ("m.mdb", jet_bytes({"orders": ({"id": LONG}, [])}), "no Enterprise Architect project"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_project_gets_one_line(tmp_path, name, content, expected):
    (tmp_path / name).write_bytes(content)
    assert expected in refusal(priopath("check", tmp_path / name))


def test_in_a_folder_other_databases_are_passed_over(tmp_path):
    loan_desk().save(tmp_path / "m.qea")
    Project().save(tmp_path / "new.qea")
    sql(tmp_path / "shop.db", "CREATE TABLE orders (id)")
    result = priopath("check", tmp_path)
    assert (result.returncode, "passed over 2" in result.stderr) == (0, True)
    assert "no activity or BPMN diagram" in refusal(priopath("check", tmp_path / "new.qea"))
