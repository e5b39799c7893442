# Written by priopath. The next run replaces this file.
"""What each sentence asks of the driver, and what it checks."""

import json
import re
from contextlib import contextmanager
from datetime import date, datetime

from priopath_script import listed


class Checks:
    """One scenario's steps."""

    def __init__(self, driver, script, brief=None, run_own=None):
        """`run_own(keyword, text, rows)` runs the team's definition of a step, and its check."""
        self.driver, self.script, self.brief, self.run_own = driver, script, brief, run_own
        self.earlier = 0  # how much had happened before the last action
        self.seen = []  # what has happened since, and has been checked

    def act(self, sentence, *names, rows):
        """A Given or a When."""
        if self.brief:
            return self.play()
        getattr(self, sentence)(*names, rows)
        self.script.follow([sentence, *names], rows, False, self.driver)

    def see(self, sentence, *names):
        """A Then."""
        if self.brief:
            return self.play()
        getattr(self, sentence)(*names)
        self.script.follow([sentence, *names], [], True, self.driver)

    def play(self):
        """A line of a brief scenario."""
        if not self.brief:
            raise AssertionError("Only a generated scenario tagged @brief can have this line.")
        with self.unabridged() as brief:
            brief.play(self._perform)

    @contextmanager
    def unabridged(self):
        """Meanwhile each sentence does what it says, also where a team's definition uses it."""
        brief, self.brief = self.brief, None
        try:
            yield brief
        finally:
            self.brief = brief

    def _perform(self, entry):
        words, rows = entry["words"], entry["rows"]
        if words[0] == "worded":
            self.run_own(entry["keyword"], entry["text"] + (":" if rows else ""), rows)
        elif entry["keyword"] == "then":
            self.see(*words)
        else:
            self.act(*words, rows=rows)

    def start(self, event, rows):
        self.driver.start(event, *read_table(rows))

    def will_answer(self, task, rows):
        self.driver.arrange(task, read_table(rows)[0], error=None, hold=False)

    def will_fail(self, task, error, rows):
        self.driver.arrange(task, read_table(rows)[0], error=error, hold=False)

    def will_wait(self, task, rows):
        self.driver.arrange(task, {}, error=None, hold=True)

    def done(self, task, rows):
        self.waiting(task)
        self._call(self.driver.complete, task, rows=rows)

    does = done

    def fails(self, task, error, rows):
        self.waiting(task)
        self._call(self.driver.fail, task, error, rows=rows)

    def event(self, event, rows):
        self._call(self.driver.trigger, event, rows=rows)

    timer = message = event

    def system(self, task):
        unseen = self._happened()
        for name in self.seen:
            unseen.remove(name)
        again = " again" if task in self.seen else ""
        self._expect(task in unseen, f'"{task}" to have happened{again}')
        self.seen.append(task)

    reaches = system

    def waiting(self, task):
        self._expect(task in self.driver.waiting(), f'"{task}" to be waiting')

    def cancelled(self, task):
        self._expect(task not in self.driver.waiting(), f'"{task}" to be cancelled')

    def ends(self):
        self._expect(not list(self.driver.waiting()), "the process to have ended")

    def ends_with(self, event):
        has_ended = event in self._happened() and not list(self.driver.waiting())
        self._expect(has_ended, f'the process to have ended with "{event}"')

    def _call(self, action, *names, rows):
        self.earlier, self.seen = len(list(self.driver.happened())), []
        action(*names, *read_table(rows))

    def _happened(self):
        return list(self.driver.happened())[self.earlier :]

    def _expect(self, is_met, expected):
        if not is_met:
            raise AssertionError(
                f"expected {expected}, but found waiting: {listed(self.driver.waiting())}; "
                f"happened since the last action: {listed(self._happened())}"
            )


def rows_of(table):
    """behave takes a table's first row for its headings."""
    return [] if table is None else [table.headings, *(row.cells for row in table)]


def read_table(rows):
    """The data as a dict of typed values, and the choices as (question, answer) pairs."""
    data, choices = {}, []
    for name, text in rows:
        if name.endswith(("?", "\uff1f", "\u061f")):
            choices.append((name, text))
        else:
            data[json.loads(name) if name.startswith('"') else name] = read_value(text)
    return data, choices


TEXT_OR_DATE = re.compile(r'"(?:\\.|[^"\\])*"|(\d{4}-\d\d-\d\d[\w:.+-]*)')


def read_value(text):
    """A value is JSON, in which a date stands without quotes."""
    marked = TEXT_OR_DATE.sub(lambda m: json.dumps({"$date": m[1]}) if m[1] else m[0], text)
    return json.loads(marked, object_hook=revived)


def revived(members):
    if "$date" not in members:
        return members
    return (datetime if "T" in members["$date"] else date).fromisoformat(members["$date"])
