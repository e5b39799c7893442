# Written by priopath. The next run replaces this file.
"""Plays the whole script for which a brief scenario stands."""

from itertools import zip_longest


class Brief:
    """Each line of the scenario plays a part of the script."""

    def __init__(self, title, lines, script):
        """Fails unless the scenario's lines are those that were generated with the script."""
        self.title, self.entries = title, list(script.entries)
        stored = script.file.get("briefs", {}).get(script.reference)
        if not stored:
            raise refusal(title, "no .scripts file beside its feature has its id as a brief one")
        for found, expected in zip_longest(map(quoted, lines), map(quoted, stored["lines"])):
            found, expected = found or "no line", expected or "no line"
            if "".join(found.split()) != "".join(expected.split()):
                why = f"it has {found} where the script has {expected}"
                raise refusal(title, f"it no longer agrees with its script: {why}")
        self.plays = list(stored["plays"])

    def play(self, perform):
        """Plays what the scenario's next line stands for."""
        if not self.plays:
            raise refusal(self.title, "it no longer agrees with its script: it has more lines")
        first, end = self.plays.pop(0)
        for entry in self.entries[first:end]:
            try:
                perform(entry)
            except Exception as error:
                told = error if isinstance(error, AssertionError) else repr(error)
                failure = AssertionError(f"Step {entry['step']}: {entry['text']}: {told}")
                # As a cause, the error would come first in pytest's report, and hide the step.
                raise failure.with_traceback(error.__traceback__) from None


def refusal(title, why):
    cure = "Change the model, and generate features and steps again."
    return AssertionError(f'"{title}" cannot be played, as {why}. {cure}')


def quoted(line):
    return f"'{line}'"
