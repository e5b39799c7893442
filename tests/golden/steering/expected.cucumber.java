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
    run.line(null, "start", event);
  }

  @Given("^the process starts with \"(.+)\":$")
  public void stepStart(String event, DataTable table) {
    run.line(table, "start", event);
  }

  @Given("^\"(.+)\" will answer$")
  public void stepWillAnswer(String task) {
    run.line(null, "will_answer", task);
  }

  @Given("^\"(.+)\" will answer:$")
  public void stepWillAnswer(String task, DataTable table) {
    run.line(table, "will_answer", task);
  }

  @Given("^\"(.+)\" will fail with \"(.+)\"$")
  public void stepWillFail(String task, String error) {
    run.line(null, "will_fail", task, error);
  }

  @Given("^\"(.+)\" will fail with \"(.+)\":$")
  public void stepWillFail(String task, String error, DataTable table) {
    run.line(table, "will_fail", task, error);
  }

  @Given("^\"(.+)\" will be held up$")
  public void stepWillWait(String task) {
    run.line(null, "will_wait", task);
  }

  @When("^(?!the system does \".+\"$)([^\"]+) does \"(.+)\"$")
  public void stepDoes(String actor, String task) {
    run.line(null, "does", task);
  }

  @When("^(?!the system does \".+\"$)([^\"]+) does \"(.+)\":$")
  public void stepDoes(String actor, String task, DataTable table) {
    run.line(table, "does", task);
  }

  @When("^\"(.+)\" is done$")
  public void stepDone(String task) {
    run.line(null, "done", task);
  }

  @When("^\"(.+)\" is done:$")
  public void stepDone(String task, DataTable table) {
    run.line(table, "done", task);
  }

  @When("^\"(.+)\" fails with \"(.+)\"$")
  public void stepFails(String task, String error) {
    run.line(null, "fails", task, error);
  }

  @When("^\"(.+)\" fails with \"(.+)\":$")
  public void stepFails(String task, String error, DataTable table) {
    run.line(table, "fails", task, error);
  }

  @When("^the timer \"(.+)\" runs out$")
  public void stepTimer(String event) {
    run.line(null, "timer", event);
  }

  @When("^the timer \"(.+)\" runs out:$")
  public void stepTimer(String event, DataTable table) {
    run.line(table, "timer", event);
  }

  @When("^the message \"(.+)\" arrives$")
  public void stepMessage(String event) {
    run.line(null, "message", event);
  }

  @When("^the message \"(.+)\" arrives:$")
  public void stepMessage(String event, DataTable table) {
    run.line(table, "message", event);
  }

  @When("^the event \"(.+)\" happens$")
  public void stepEvent(String event) {
    run.line(null, "event", event);
  }

  @When("^the event \"(.+)\" happens:$")
  public void stepEvent(String event, DataTable table) {
    run.line(table, "event", event);
  }

  @Then("^the system does \"(.+)\"$")
  public void stepSystem(String task) {
    run.line(null, "system", task);
  }

  @Then("^the process reaches \"(.+)\"$")
  public void stepReaches(String event) {
    run.line(null, "reaches", event);
  }

  @Then("^\"(.+)\" is waiting$")
  public void stepWaiting(String task) {
    run.line(null, "waiting", task);
  }

  @Then("^\"(.+)\" is cancelled$")
  public void stepCancelled(String task) {
    run.line(null, "cancelled", task);
  }

  @Then("^the process ends$")
  public void stepEnds() {
    run.line(null, "ends");
  }

  @Then("^the process ends with \"(.+)\"$")
  public void stepEndsWith(String event) {
    run.line(null, "ends_with", event);
  }

  @Given("^(?:the process has started with \".+\"|the value of \".+\" is .+|the answer to \".+\" is .+|the outcome of \".+\" is .+|the case at hand is .+|the way leads to .+|the way from \".+\" leads to .+|\".+\" has failed with \".+\"|the timer \".+\" has run out|the timer \".+\" has run out during \".+\"|the message \".+\" has arrived|the event \".+\" has happened|the event \".+\" has happened during \".+\"|the way passes .+|this is variant .+ of the case|the process is started with \".+\"|the process goes on to \".+\"|the process takes its course)$")
  public void briefLine() {
    run.play();
  }

  @Then("^the calendar shows the month$")
  public void worded1() {
    run.ownLine(null, "the calendar shows the month");
  }
}
