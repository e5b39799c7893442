"""The JUnit test that pins a process's settings.

It has a class of its own, which is the same file for JUnit and for Cucumber. So a project that has
both runs it once.
"""

import re
from collections.abc import Iterator, Sequence

from ...core.model.execution import Setting
from ..settings import Part, Settings, split_stem
from . import maven
from .java_class import INDENT, in_parts, java_class
from .java_names import JavaNames
from .java_text import Call, chain, string

# Without the underscore, it could be the class for the paths of a model called order-wiring.
_SUFFIX = "_WiringTest"
_MAX_PINNED = 10_000  # characters of a setting's value. Java's limit for a text is 64 kB


def render_parts(tests: Sequence[maven.Runnable], settings: Settings) -> Iterator[Part]:
    """A suite with results gets none: it was read from JSON, which does not hold the settings."""
    for each in tests:
        if each.narrated.run is None:
            process = each.narrated.suite.process
            names = JavaNames(process)
            # This driver does not read Camunda 8's extensions, which its engines pass over.
            own = [setting for setting in process.wiring if not setting.name.startswith("zeebe:")]
            text = java_class(each.name + _SUFFIX, each, names, method(own, names), settings)
            yield Part(_path(each.name), text)


def own_parts(stem: str) -> list[str]:
    """The tests that an edit touches share the file of the whole suite."""
    return [] if split_stem(stem)[1] else [_path(maven.java_name(stem))]


def _path(name: str) -> str:
    return f"{maven.JAVA}/{name}{_SUFFIX}.java"


def method(wiring: Sequence[Setting], names: JavaNames) -> list[str]:
    """Its name has no id, as it is no path."""
    pins: dict[str, list[Call]] = {}
    for element, setting, value, _ in wiring:
        text = re.sub(r"[ \t\r\n]+", " ", value).strip(" ")
        text = text if len(text) <= _MAX_PINNED else text[:_MAX_PINNED] + "***"
        pins.setdefault(element, []).append(("has", [string(setting), string(text)]))
    statements = []
    for element, calls in pins.items():
        statements.append(chain("run", [("pin", [names(element)]), *calls], INDENT))
    statements.append([f"{INDENT}run.checkWiring();"])
    lines = ["", "  @Test", '  @Tag("high")', '  @Tag("wiring")', "  void wiring() {"]
    return [*lines, *in_parts("wiring", statements), "  }"]
