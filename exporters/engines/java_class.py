"""The frame of a generated JUnit class, whose methods work on one `run` of a process."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ..settings import Settings
from . import maven
from .java_names import JavaNames
from .java_text import string

INDENT = "    "  # of a statement
_MAX_CHARACTERS = 20_000  # of one method's source, which keeps it well below Java's 64 kB of code
_ANNOTATIONS = ("DisplayName", "Tag", "Test")
_IMPORTS = """\
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;"""


def java_class(
    name: str,
    tests: maven.Runnable,
    names: JavaNames,
    methods: Sequence[str],
    settings: Settings,
    callees: Iterable[Mapping[str, str]] = (),
) -> str:
    """`methods` are lines of Java, and `names` has given out the constants in them."""
    process, hooks = tests.narrated.suite.process, f"{tests.name}Hooks"
    model, body = string(maven.model_path(process, settings)), "\n".join(methods)
    helpers = [h for h in ("date", "flow", "list", "map") if re.search(rf"[ (]{h}\(", body)]
    arguments = [", ".join(map(string, callee.values())) for callee in callees]
    calls = "".join(f"\n          .calls({each})" for each in arguments)
    lines = [maven.HEADER, f"// Your own code goes into {hooks}.java.", "package priopath;", ""]
    if helpers:
        lines += [*(f"import static priopath.driver.Values.{each};" for each in helpers), ""]
    lines += [f"import org.junit.jupiter.api.{a};" for a in _ANNOTATIONS if f"\n  @{a}" in body]
    lines += [
        _IMPORTS,
        "",
        '@ResourceLock("priopath")',
        f"class {name} {{",
        "  @RegisterExtension",
        "  final JUnitRun run =",
        f"      new JUnitRun({model}, {string(process.id)}, new {hooks}()){calls};",
        body,
        *names.closing_lines(),
        "}",
    ]
    return "\n".join(lines) + "\n"


def in_parts(method: str, statements: Iterable[list[str]]) -> list[str]:
    """The body of a method, which goes on in further methods where it grows too long."""
    lines: list[str] = []
    size, parts = 0, 1
    for statement in statements:
        size += sum(map(len, statement))
        if size > _MAX_CHARACTERS and lines:
            size, parts = sum(map(len, statement)), parts + 1
            rest = f"{method}Part{parts}()"
            lines += [f"{INDENT}{rest};", "  }", "", f"  private void {rest} {{"]
        lines += statement
    return lines
