# Written by priopath. The next run replaces this file.
"""Checks that a generated scenario's script has happened, and nothing else of the model."""

import json
import re
from functools import cache
from hashlib import sha256
from pathlib import Path

REFERENCE = re.compile(r"\((t[0-9a-f]{7}(?:\.\d+)?)\)$")
STARTED_IN = Path.cwd()  # a hook may change the folder later


class Script:
    """Follows a scenario line by line, for as long as it is as generated."""

    def __init__(self, feature, title, warn, is_brief=False):
        self.warn = lambda why: warn(f'priopath: "{title}" checks only what it says, as {why}.')
        self.entries = []  # one for each line to come
        self.checked = 0  # how much had happened at the last check
        self.file, self.reference = {}, ""
        if reference := REFERENCE.search(title):
            self.reference = reference[1]
            self.file = scripts_beside(STARTED_IN / feature)
            self.entries = list(self.file["scripts"].get(self.reference, []))
            if not (self.entries or is_brief):
                self.warn(f"no .scripts file beside {feature} has it. Generate the steps again")

    def is_next(self, words, rows):
        return bool(self.entries) and self.entries[0]["line"] == fingerprint(words, rows)

    def follow(self, words, rows, may_be_added, driver):
        """Call it after each line. An unknown line ends the script, unless teams may add it."""
        if self.is_next(words, rows):
            entry = self.entries.pop(0)
            if "happened" not in entry:
                return
            try:
                log, waiting = list(driver.happened()), list(driver.waiting())
            except NotImplementedError as method:
                self._give_up(f"{method} is not filled in")
            else:
                self._check(entry, log, waiting)
        elif self.entries and not may_be_added:
            self._give_up("it was edited. If it is yours now, take the id out of its title")

    def _give_up(self, why):
        self.entries = []
        self.warn(why)

    def _check(self, entry, log, waiting):
        happened, self.checked = log[self.checked :], len(log)
        faults = [
            *miscounted(happened, self.file["happened"], entry["happened"], "has happened"),
            *miscounted(waiting, self.file["waiting"], entry["waiting"], "is waiting"),
        ] or list(misordered(happened, entry))
        if faults:
            raise AssertionError(
                f"{'; '.join(faults)}. Found waiting: {listed(waiting)}; "
                f"happened since the last check: {listed(happened)}"
            )


@cache
def scripts_beside(feature):
    """order.changed.feature has its own scripts, or else those of order.feature."""
    while feature.suffix:
        path, feature = feature.with_suffix(".scripts"), feature.with_suffix("")
        if path.is_file():
            try:
                return json.loads(path.read_text(encoding="utf-8"))
            except ValueError as error:
                raise AssertionError(f"{path} is damaged. Generate the steps again.") from error
    return {"scripts": {}}


def own_words(text):
    """How a line in the team's words is known."""
    return ["worded", text.rstrip(":")]


def fingerprint(words, rows):
    text = "|".join([*words, *(cell for row in rows for cell in row)])
    return sha256(re.sub(r"[\\ \t\r\n]", "", text).encode()).hexdigest()[:8]


def miscounted(found, checked, ranges, verb):
    for name in checked:
        count, (least, most) = found.count(name), ranges.get(name, (0, 0))
        if count and most == 0:
            yield f'"{name}" {verb}, but the model forbids that here'
        elif most is not None and count > most:
            yield f'"{name}" {verb} {times(count)} instead of {times(most)}'
        elif least and not count:
            yield f'"{name}" {verb.replace(" ", " not ")}'
        elif count < least:
            yield f'"{name}" {verb} {times(count)} instead of {times(least)}'


def misordered(happened, entry):
    """A task may have more runs than it must, so the later one is counted from the end."""
    for first, first_run, second, second_run in entry["order"]:
        earlier = positions(happened, first)[first_run - 1]
        later = positions(happened, second)[second_run - 1 - entry["happened"][second][0]]
        if later < earlier:
            yield f'"{second}" has happened before "{first}", but should come after it'


def positions(names, name):
    return [position for position, each in enumerate(names) if each == name]


def times(count):
    return "once" if count == 1 else f"{count} times"


def listed(names):
    return ", ".join(f'"{name}"' for name in names) or "nothing"
