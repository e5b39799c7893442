# Written by priopath. The next run replaces this file.
"""The step definitions. They are the same for every model; driver.py is the file to fill in."""

import sys
from contextlib import nullcontext
from functools import partial

from behave import given, step, then, use_step_matcher, when
from behave.model import Step, Table
from behave.step_registry import StepRegistry
from driver import Driver
from priopath_brief import Brief
from priopath_checks import Checks, rows_of
from priopath_script import Script, own_words

use_step_matcher("re")


def checks_of(context):
    """Each scenario gets a new driver, unless a hook of yours has set `context.driver`."""
    if "driver" not in context:
        context.driver = Driver(context.feature.name)
    if "priopath_checks" not in context:
        script, scenario = script_of(context), context.scenario
        lines = [f"{s.keyword} {s.name}{' |' if s.table else ''}" for s in scenario.steps]
        brief = Brief(scenario.name, lines, script) if is_brief(context) else None
        context.priopath_checks = Checks(context.driver, script, brief, partial(run_own, context))
    return context.priopath_checks


def script_of(context):
    if "priopath_script" not in context:
        feature, title = context.feature.filename, context.scenario.name
        context.priopath_script = Script(feature, title, warn, is_brief(context))
    return context.priopath_script


def is_brief(context):
    return "brief" in context.scenario.tags


def run_own(context, keyword, text, rows):
    """Runs a step in your own words that a brief scenario does not show."""
    table = Table(rows[0], rows=rows[1:]) if rows else None
    hidden = Step("", 0, keyword, keyword, text, table=table)
    match = context._runner.step_registry.find_match(hidden)
    if not match:
        raise AssertionError("this step in your own words has no definition")
    context.table = table
    match.run(context)


def find_checked(registry, step, find=StepRegistry.find_match):
    """Adds the check to a step in your own words, as behave's hooks are in a file of yours."""
    match = find(registry, step)
    if match:
        match.run = partial(run_checked, match.run, own_words(step.name), rows_of(step.table))
    return match


def run_checked(run, words, rows, context):
    if "scenario" not in context or not script_of(context).is_next(words, rows):
        return run(context)
    script = script_of(context)
    entries, script.entries = script.entries, []  # the steps that it executes are no lines
    with checks_of(context).unabridged() if is_brief(context) else nullcontext():
        run(context)
    script.entries = entries
    script.follow(words, rows, True, checks_of(context).driver)


StepRegistry.find_match = find_checked


def warn(text):
    """behave would hide it, as it captures the output of a scenario that passes."""
    print(text, file=sys.__stderr__)


@given('the process starts with "(?P<event>.+)":?')
def start(context, event):
    checks_of(context).act("start", event, rows=rows_of(context.table))


@given('"(?P<task>.+)" will answer:?')
def will_answer(context, task):
    checks_of(context).act("will_answer", task, rows=rows_of(context.table))


@given('"(?P<task>.+)" will fail with "(?P<error>.+)":?')
def will_fail(context, task, error):
    checks_of(context).act("will_fail", task, error, rows=rows_of(context.table))


@given('"(?P<task>.+)" will be held up:?')
def will_wait(context, task):
    checks_of(context).act("will_wait", task, rows=rows_of(context.table))


@when('(?!the system does ".+"$)(?P<actor>[^"]+) does "(?P<task>.+)":?')
def does(context, actor, task):
    checks_of(context).act("does", task, rows=rows_of(context.table))


@when('"(?P<task>.+)" is done:?')
def done(context, task):
    checks_of(context).act("done", task, rows=rows_of(context.table))


@when('"(?P<task>.+)" fails with "(?P<error>.+)":?')
def fails(context, task, error):
    checks_of(context).act("fails", task, error, rows=rows_of(context.table))


@when('the timer "(?P<event>.+)" runs out:?')
def timer(context, event):
    checks_of(context).act("timer", event, rows=rows_of(context.table))


@when('the message "(?P<event>.+)" arrives:?')
def message(context, event):
    checks_of(context).act("message", event, rows=rows_of(context.table))


@when('the event "(?P<event>.+)" happens:?')
def event(context, event):
    checks_of(context).act("event", event, rows=rows_of(context.table))


@then('the system does "(?P<task>.+)"')
def system(context, task):
    checks_of(context).see("system", task)


@then('the process reaches "(?P<event>.+)"')
def reaches(context, event):
    checks_of(context).see("reaches", event)


@then('"(?P<task>.+)" is waiting')
def waiting(context, task):
    checks_of(context).see("waiting", task)


@then('"(?P<task>.+)" is cancelled')
def cancelled(context, task):
    checks_of(context).see("cancelled", task)


@then("the process ends")
def ends(context):
    checks_of(context).see("ends")


@then('the process ends with "(?P<event>.+)"')
def ends_with(context, event):
    checks_of(context).see("ends_with", event)


# The further lines of a brief scenario.
BRIEF = '(?:the process has started with ".+"|the value of ".+" is .+|the answer to ".+" is .+|the outcome of ".+" is .+|the case at hand is .+|the way leads to .+|the way from ".+" leads to .+|".+" has failed with ".+"|the timer ".+" has run out|the timer ".+" has run out during ".+"|the message ".+" has arrived|the event ".+" has happened|the event ".+" has happened during ".+"|the way passes .+|this is variant .+ of the case|the process is started with ".+"|the process goes on to ".+"|the process takes its course)'  # noqa: E501


@step(BRIEF)
def brief_line(context):
    checks_of(context).play()
