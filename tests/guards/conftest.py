"""Camunda's FEEL engine, for the tests that it judges."""

import json
import subprocess
from pathlib import Path

import pytest
from engine import classpath

HERE = Path(__file__).parent


class Feel:
    """Camunda's FEEL engine, in a JVM that stays up. As in Camunda 8, a date is given as text."""

    __name__ = "feel"

    def __init__(self, java):
        self.java = java
        self.functions = sorted(json.loads(java.stdout.readline()))

    def ask(self, guard, values):
        """The result, and the variables that the engine's parser finds."""
        return self._answer(guard, values)[:2]

    def value(self, expression, values):
        return self._answer(expression, values)[2]

    def _answer(self, guard, values):
        question = json.dumps([guard[1:], values], default=lambda day: day.isoformat())
        print(question, file=self.java.stdin, flush=True)
        return json.loads(self.java.stdout.readline())

    def __call__(self, questions):
        """We have one result, null, for all that is neither true nor false."""
        return [self.ask(*question)[0].replace("other", "null") for question in questions]


@pytest.fixture(scope="session")
def feel():
    command = ["java", "-cp", classpath("org.camunda.feel:feel-engine:1.22.1"), HERE / "Feel.java"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as java:
        yield Feel(java)
