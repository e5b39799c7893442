// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
package priopath;

import io.cucumber.datatable.DataTable;
import io.cucumber.java.After;
import io.cucumber.java.AfterAll;
import io.cucumber.java.Before;
import io.cucumber.java.Scenario;
import io.cucumber.java.en.Given;
import io.cucumber.java.en.Then;
import io.cucumber.java.en.When;
import priopath.driver.ScenarioRun;

/** The definition of every step. Your own code goes into the hooks of each process. */
public class Steps {
  private ScenarioRun run;

  @Before
  public void begin(Scenario scenario) {
    run = ScenarioRun.begin(scenario);
  }

  @After
  public void finish(Scenario scenario) {
    if (run != null) {
      run.finish(scenario);
    }
  }

  @AfterAll
  public static void finishAll() {
    ScenarioRun.finishAll();
  }

  @Given("^the process starts with \"(.+)\"$")
  public void stepStart(String event) {
    run.act(event, null);
    run.did(null, "start", event);
  }

  @Given("^the process starts with \"(.+)\":$")
  public void stepStart(String event, DataTable table) {
    run.act(event, table);
    run.did(table, "start", event);
  }

  @Given("^\"(.+)\" will answer$")
  public void stepWillAnswer(String task) {
    run.willAnswer(task, null);
    run.did(null, "will_answer", task);
  }

  @Given("^\"(.+)\" will answer:$")
  public void stepWillAnswer(String task, DataTable table) {
    run.willAnswer(task, table);
    run.did(table, "will_answer", task);
  }

  @Given("^\"(.+)\" will fail with \"(.+)\"$")
  public void stepWillFail(String task, String error) {
    run.willFail(task, error, null);
    run.did(null, "will_fail", task, error);
  }

  @Given("^\"(.+)\" will fail with \"(.+)\":$")
  public void stepWillFail(String task, String error, DataTable table) {
    run.willFail(task, error, table);
    run.did(table, "will_fail", task, error);
  }

  @Given("^\"(.+)\" will be held up$")
  public void stepWillWait(String task) {
    run.willWait(task);
    run.did(null, "will_wait", task);
  }

  @When("^(?!the system does \".+\"$)([^\"]+) does \"(.+)\"$")
  public void stepDoes(String actor, String task) {
    run.act(task, null);
    run.did(null, "does", task);
  }

  @When("^(?!the system does \".+\"$)([^\"]+) does \"(.+)\":$")
  public void stepDoes(String actor, String task, DataTable table) {
    run.act(task, table);
    run.did(table, "does", task);
  }

  @When("^\"(.+)\" is done$")
  public void stepDone(String task) {
    run.act(task, null);
    run.did(null, "done", task);
  }

  @When("^\"(.+)\" is done:$")
  public void stepDone(String task, DataTable table) {
    run.act(task, table);
    run.did(table, "done", task);
  }

  @When("^\"(.+)\" fails with \"(.+)\"$")
  public void stepFails(String task, String error) {
    run.fails(task, error, null);
    run.did(null, "fails", task, error);
  }

  @When("^\"(.+)\" fails with \"(.+)\":$")
  public void stepFails(String task, String error, DataTable table) {
    run.fails(task, error, table);
    run.did(table, "fails", task, error);
  }

  @When("^the timer \"(.+)\" runs out$")
  public void stepTimer(String event) {
    run.act(event, null);
    run.did(null, "timer", event);
  }

  @When("^the timer \"(.+)\" runs out:$")
  public void stepTimer(String event, DataTable table) {
    run.act(event, table);
    run.did(table, "timer", event);
  }

  @When("^the message \"(.+)\" arrives$")
  public void stepMessage(String event) {
    run.act(event, null);
    run.did(null, "message", event);
  }

  @When("^the message \"(.+)\" arrives:$")
  public void stepMessage(String event, DataTable table) {
    run.act(event, table);
    run.did(table, "message", event);
  }

  @When("^the event \"(.+)\" happens$")
  public void stepEvent(String event) {
    run.act(event, null);
    run.did(null, "event", event);
  }

  @When("^the event \"(.+)\" happens:$")
  public void stepEvent(String event, DataTable table) {
    run.act(event, table);
    run.did(table, "event", event);
  }

  @Then("^the system does \"(.+)\"$")
  public void stepSystem(String task) {
    run.hasHappened(task);
    run.saw(null, "system", task);
  }

  @Then("^the process reaches \"(.+)\"$")
  public void stepReaches(String event) {
    run.hasHappened(event);
    run.saw(null, "reaches", event);
  }

  @Then("^\"(.+)\" is waiting$")
  public void stepWaiting(String task) {
    run.isWaiting(task);
    run.saw(null, "waiting", task);
  }

  @Then("^\"(.+)\" is cancelled$")
  public void stepCancelled(String task) {
    run.isCancelled(task);
    run.saw(null, "cancelled", task);
  }

  @Then("^the process ends$")
  public void stepEnds() {
    run.hasEnded();
    run.saw(null, "ends");
  }

  @Then("^the process ends with \"(.+)\"$")
  public void stepEndsWith(String event) {
    run.hasEndedWith(event);
    run.saw(null, "ends_with", event);
  }

  @Then("^the calendar shows the month$")
  public void worded1() {
    run.worded("the calendar shows the month", null);
    run.saw(null, "worded", "the calendar shows the month");
  }
}
