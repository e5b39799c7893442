"""The package, its structure and its manual."""

import ast
import doctest
import importlib
import re
import shlex
import shutil
import subprocess
import sys
import zipfile

import pytest
from helpers import ROOT, SAMPLES, priopath
from priopath.core.diagnostics import Code, Hint
from radon.complexity import add_inner_blocks, cc_visit

LAYERS = {
    "core": set(),
    "converters": {"core"},
    "exporters": {"core"},
    "cli": {"core", "converters", "exporters"},
}
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def sources(layer):
    return sorted((ROOT / layer).rglob("*.py"))


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_toward_core(layer):
    found = set()
    for path in sources(layer):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level in (
                0,
                len(path.relative_to(ROOT).parts),
            ):
                found.update([node.module] if node.module else (alias.name for alias in node.names))
    found = {name.partition(".")[0] for name in found}
    assert found & {*LAYERS, "priopath"} == LAYERS[layer]
    assert layer != "core" or not found & {"lxml", "os", "sys", "io", "typer", "rich"}


@pytest.mark.parametrize("folder", [*LAYERS, "benchmarks"])
def test_no_function_is_over_complexity_20(folder):
    complexity = {}
    for path in sources(folder):
        for block in add_inner_blocks(cc_visit(path.read_text("utf-8"))):
            complexity[f"{path.relative_to(ROOT)}:{block.lineno} {block.name}"] = block.complexity
    assert complexity
    assert {name: score for name, score in complexity.items() if score > 20} == {}


def test_help_starts_without_the_heavy_libraries():
    code = "import sys, priopath.cli.app; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"highspy", "numpy", "networkx", "jinja2", "lark", "pydot", "pygraphviz"} & set(
        loaded
    )
    late = ("converters.ea.project", "converters.xmi.reader")
    assert not {f"priopath.{name}" for name in late} & set(loaded)
    assert "Examples" in priopath("generate", "--help").stdout
    assert re.fullmatch(r"priopath [\d.]+\n", priopath("--version").stdout)


def test_the_public_names_and_their_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    modules = [
        importlib.import_module(f"priopath.{layer}")
        for layer in ("converters", "core", "exporters")
    ]
    public = {name: getattr(module, name) for module in modules for name in module.__all__}
    assert list(public) == [
        "read",
        "read_rules",
        "read_sheet",
        "read_suites",
        "PriopathError",
        "Process",
        "Suite",
        "generate",
        "generate_all",
        "render",
    ]
    tests = [
        test
        for name, item in public.items()
        for test in doctest.DocTestFinder().find(item, name)
        if test.examples
    ]
    assert [doctest.DocTestRunner().run(test).failed for test in tests] == [0] * 5


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_examples_run_and_its_links_lead_somewhere(page, tmp_path):
    text = page.read_text("utf-8")
    shutil.copytree(SAMPLES, tmp_path / "samples")
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for language, block in re.findall(r"(?s)```(sh|python|toml|json)\n(.*?)```", text):
        (tmp_path / "block").write_text(block, encoding="utf-8")
        lines = {
            "sh": block.splitlines(),
            "python": ["block"],
            "toml": [
                "priopath generate samples/order-fulfilment.bpmn --rules block --strict --out -"
            ],
            "json": ["priopath generate block --strict"],
        }
        if language == "toml" and re.match(r"models =|\[marks]", block):
            shutil.copytree(SAMPLES / "refund-desk", tmp_path / "models", dirs_exist_ok=True)
            (tmp_path / "risk.csv").write_text("id,priority\n", encoding="utf-8")
            lines["toml"] = ["priopath generate models --config block"]
        for line in lines[language]:
            command = [
                sys.executable,
                *["-m"] * (language != "python"),
                *shlex.split(line, comments=True),
            ]
            done = subprocess.run(
                command, cwd=tmp_path, capture_output=True, text=True, check=False
            )
            assert done.returncode == line.endswith("# exits with 1"), (line, done.stderr)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_sections_find_their_heading(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#([^)]+)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
        anchors = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
        assert anchor in anchors, f"{file}#{anchor}"


@pytest.mark.parametrize(
    ("page", "sample"),
    [
        ("README.md", "insurance-claim"),
        ("docs/test-data.md", "order-fulfilment"),
        ("docs/development/architecture.md", "unpaid-order"),
        ("docs/bdd.md", "insurance-claim"),
    ],
)
def test_the_scenarios_in_the_manual_are_real(page, sample):
    [shown] = re.findall(r"(?s)```gherkin\n(.*?)```", (ROOT / page).read_text("utf-8"))
    written = priopath("generate", SAMPLES / f"{sample}.bpmn", "--out", "-").stdout
    assert " ".join(shown.split()) in " ".join(written.split())


@pytest.mark.parametrize(("heading", "codes"), [("Warnings", Code), ("Hints", Hint)])
def test_the_manual_lists_every_warning_and_hint(heading, codes):
    page = (ROOT / "docs" / "models.md").read_text("utf-8")
    section = page.partition(f"## {heading}")[2].partition("\n## ")[0]
    cells = re.findall(r"(?m)^\| (`.*?) \|", section)
    assert set(codes) == set(re.findall(r"`(.*?)`", " ".join(cells)))


@pytest.mark.slow
def test_a_wheel_and_a_git_url_install_only_priopath_and_run(tmp_path):
    clone, pip = tmp_path / "clone", [sys.executable, "-m", "pip", "--quiet"]
    for part in (*LAYERS, "package"):
        shutil.copytree(ROOT / part, clone / part, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, clone)
    expected = {
        f"priopath/{p.relative_to(clone).as_posix().removeprefix('package/')}"
        for p in clone.glob("*/**/*.*")
    }
    identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    for command in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "all"]):
        subprocess.run(["git", *command], cwd=clone, check=True)
    subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, clone], check=True)
    [wheel] = tmp_path.glob("*.whl")
    assert {
        name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name
    } == expected
    for name, source in (("wheel", wheel), ("git", f"git+{clone.as_uri()}")):
        subprocess.run(
            [*pip, "install", "--no-deps", "--target", tmp_path / name, source], check=True
        )
        code = "import priopath.cli as c; print(c.__file__); c.main()"
        command = [sys.executable, "-c", code, "generate", SAMPLES / "insurance-claim.bpmn"]
        done = subprocess.run(
            command, cwd=tmp_path / name, capture_output=True, text=True, check=True
        )
        assert done.stdout.startswith(str(tmp_path / name))
        assert (tmp_path / name / "priopath-out" / "insurance-claim.html").exists()
