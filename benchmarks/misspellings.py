"""Whether `check` notices a misspelt name in real projects, and what it says of them unchanged."""

import random
import re
import string
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from lxml import etree
from page import Rows
from priopath import converters
from priopath.core.link.checks import faults_between

SEED = 2
PER_KIND = 150
KINDS = ("callee", "message", "variable in a guard")
_TEXTS = r""""[^"]*"|'[^']*'"""
_NAME = re.compile(rf"{_TEXTS}|(?<![\w.:])([A-Za-z_]\w*+)(?![(:])")
_KEYWORDS = "true false null empty not and or eq ne lt le gt ge div mod execution".split()


class Place(NamedTuple):
    """A name in the XML. It is found there, so what the reader overlooks counts as a miss."""

    file: Path
    path: str  # of the element
    attribute: str  # or "" for its text
    start: int
    end: int


def table(models: Path) -> Rows:
    """Each sub-folder is a project. Each miss is printed, since the table has no room for it."""
    projects = {}
    for folder in sorted(filter(Path.is_dir, models.iterdir())):
        projects[folder] = {file: converters.read(file) for file in sorted(folder.rglob("*.bpmn"))}
    before = {folder: _findings(files) for folder, files in projects.items()}
    places: dict[str, list[tuple[Path, Place]]] = {kind: [] for kind in KINDS}
    for folder, files in projects.items():
        for file in files:
            for kind, place in _places(file):
                places[kind].append((folder, place))

    rows: Rows = [["misspelt", "places", "tried", "warning", "only a hint", "noticed"]]
    for kind in filter(places.get, KINDS):
        rng = random.Random(f"{SEED} {kind}")
        outcomes: Counter[str] = Counter()
        for folder, place in rng.choices(places[kind], k=PER_KIND):
            name, processes = _misspelt(place, rng)
            new = _findings(projects[folder] | {place.file: processes}) - before[folder]
            levels = {level for level, _, message in new if f'"{name}' in message}
            outcomes[max(levels, default="missed")] += 1
            if not levels:
                print(f"missed: {place.file.name}: {kind} {name}", file=sys.stderr)
        noticed = f"{1 - outcomes['missed'] / PER_KIND:.1%}"
        counts = len(places[kind]), PER_KIND, outcomes["warning"], outcomes["hint"]
        rows.append([kind, *counts, noticed])
    levels = Counter(level for found in before.values() for level, _, _ in found)
    files = sum(map(len, projects.values()))
    return [*rows, [f"nothing, in {files} files", "", "", levels["warning"], levels["hint"], ""]]


def _findings(files: dict) -> set[tuple[str, str, str]]:
    processes = [process for found in files.values() for process in found]
    findings = set()
    for process, found in zip(processes, faults_between(processes), strict=True):
        for each in found:
            place = f"{process.source} {each.element}"
            findings.add(("hint" if each.is_hint else "warning", place, each.message))
    return findings


def _places(file: Path) -> Iterator[tuple[str, Place]]:
    tree = etree.parse(file)
    used = set(tree.xpath("//@messageRef"))
    for element in tree.iter("{*}callActivity", "{*}message", "{*}conditionExpression"):
        path, tag = tree.getelementpath(element), etree.QName(element).localname
        callee, name = element.get("calledElement", ""), element.get("name", "")
        if callee and "{" not in callee:
            yield KINDS[0], Place(file, path, "calledElement", 0, len(callee))
        elif tag == "message" and name and element.get("id") in used:
            yield KINDS[1], Place(file, path, "name", 0, len(name))
        elif tag == "conditionExpression":
            for found in _NAME.finditer(element.text or ""):
                if found[1] and found[1] not in _KEYWORDS:
                    yield KINDS[2], Place(file, path, "", *found.span(1))


def _misspelt(place: Place, rng: random.Random) -> tuple[str, list]:
    """The wrong name, and the processes of the file that has it."""
    tree = etree.parse(place.file)
    element = tree.find(place.path)
    text = element.get(place.attribute) if place.attribute else element.text
    name = slip(text[place.start : place.end], rng)
    text = text[: place.start] + name + text[place.end :]
    if place.attribute:
        element.set(place.attribute, text)
    else:
        element.text = text
    with TemporaryDirectory() as folder:
        copy = Path(folder, place.file.name)
        tree.write(copy)
        return name, converters.read(copy)


def slip(name: str, rng: random.Random) -> str:
    """Drop, swap, double or change one letter, or change its case."""
    while True:
        at = rng.choice([at for at, letter in enumerate(name) if letter.isalpha()])
        before, letter, after = name[:at], name[at], name[at + 1 :]
        other = rng.choice(string.ascii_uppercase if letter.isupper() else string.ascii_lowercase)
        endings = [after, after[:1] + letter + after[1:], 2 * letter + after, other + after]
        wrong = before + rng.choice([*endings, letter.swapcase() + after])
        if wrong and wrong != name:
            return wrong
