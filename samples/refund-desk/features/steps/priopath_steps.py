# Written by priopath. The next run replaces this file.
"""The step definitions. They are the same for every model; driver.py is the file to fill in."""

from behave import given, then, use_step_matcher, when
from driver import Driver
from priopath_checks import Checks, rows_of

use_step_matcher("re")


def checks_of(context):
    """Each scenario gets a new driver, unless a hook of yours has set `context.driver`."""
    if "driver" not in context:
        context.driver = Driver(context.feature.name)
    if "priopath_checks" not in context:
        context.priopath_checks = Checks(context.driver)
    return context.priopath_checks


@given('the process starts with "(?P<event>.+)":?')
def start(context, event):
    checks_of(context).start(event, rows_of(context.table))


@given('"(?P<task>.+)" will answer:?')
def will_answer(context, task):
    checks_of(context).will_answer(task, rows_of(context.table))


@given('"(?P<task>.+)" will fail with "(?P<error>.+)":?')
def will_fail(context, task, error):
    checks_of(context).will_fail(task, error, rows_of(context.table))


@given('"(?P<task>.+)" will be held up:?')
def will_wait(context, task):
    checks_of(context).will_wait(task, rows_of(context.table))


@when('(?!the system does ".+"$)(?P<actor>[^"]+) does "(?P<task>.+)":?')
def does(context, actor, task):
    checks_of(context).does(task, rows_of(context.table))


@when('"(?P<task>.+)" is done:?')
def done(context, task):
    checks_of(context).done(task, rows_of(context.table))


@when('"(?P<task>.+)" fails with "(?P<error>.+)":?')
def fails(context, task, error):
    checks_of(context).fails(task, error, rows_of(context.table))


@when('the timer "(?P<event>.+)" runs out:?')
def timer(context, event):
    checks_of(context).timer(event, rows_of(context.table))


@when('the message "(?P<event>.+)" arrives:?')
def message(context, event):
    checks_of(context).message(event, rows_of(context.table))


@when('the event "(?P<event>.+)" happens:?')
def event(context, event):
    checks_of(context).event(event, rows_of(context.table))


@then('the system does "(?P<task>.+)"')
def system(context, task):
    checks_of(context).system(task)


@then('the process reaches "(?P<event>.+)"')
def reaches(context, event):
    checks_of(context).reaches(event)


@then('"(?P<task>.+)" is waiting')
def waiting(context, task):
    checks_of(context).waiting(task)


@then('"(?P<task>.+)" is cancelled')
def cancelled(context, task):
    checks_of(context).cancelled(task)


@then("the process ends")
def ends(context):
    checks_of(context).ends()


@then('the process ends with "(?P<event>.+)"')
def ends_with(context, event):
    checks_of(context).ends_with(event)
