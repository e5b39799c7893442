"""Run Java on a real engine, with Maven."""

import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

from filelock import FileLock
from helpers import tool
from priopath.exporters.engines import maven as project
from priopath.exporters.engines.targets import TARGETS

# Maven does not guard its local repository, so only one process at a time may download.
_DOWNLOADS = FileLock(Path(tempfile.gettempdir(), "priopath-maven.lock"))


def maven(folder, *arguments):
    """Run `mvn test`, or other goals, and give the finished process. It skips without Java."""
    tool(shutil.which("javac"), "Java")
    command = [tool(shutil.which("mvn"), "Maven"), "-B", "-f", folder, *(arguments or ["test"])]
    options = {"capture_output": True, "encoding": "utf-8", "errors": "replace", "check": False}
    done = subprocess.run([*command, "--offline"], **options)
    if done.returncode and "offline mode" in done.stdout:
        with _DOWNLOADS:
            done = subprocess.run(command, **options)
    return done


def outcomes(folder):
    """Run a project's tests. By class and name, each one's failure, or "" if it passed.

    The test of a process's wiring is listed in the class of its paths.
    """
    reports = Path(folder, "target", "surefire-reports")
    shutil.rmtree(reports, ignore_errors=True)
    done = maven(folder)
    found = {}
    for path in sorted(reports.glob("TEST-*.xml")):
        for case in ElementTree.parse(path).iter("testcase"):
            faults = [each for each in case if each.tag in ("failure", "error", "skipped")]
            message = (faults[0].get("message") or faults[0].text or "skipped") if faults else ""
            name = case.get("classname").removeprefix("priopath.").replace("_WiringTest", "Test")
            found[name, case.get("name")] = message
    assert found, done.stdout + done.stderr
    assert bool(done.returncode) == any(found.values()), done.stdout + done.stderr
    return found


def failures(folder):
    return {name: message for name, message in outcomes(folder).items() if message}


@cache
def classpath(artifact=TARGETS["camunda7"].artifact):
    """The jars of a Maven artifact and of all that it needs, for `java -cp`."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pom.xml").write_text(project.pom([artifact]), "utf-8")
        goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"
        done = maven(folder, goal, "-Dmdep.outputFile=classpath")
        assert done.returncode == 0, done.stdout
        return Path(folder, "classpath").read_text("utf-8")
