// Written by priopath. The next run replaces this file.
package priopath;

import io.cucumber.datatable.DataTable;
import io.cucumber.java.After;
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

  @Given("^the process starts with \"(.+)\"$")
  public void stepStart(String event) {
    run.act(event, null);
  }

  @Given("^the process starts with \"(.+)\":$")
  public void stepStart(String event, DataTable table) {
    run.act(event, table);
  }

  @Given("^\"(.+)\" will answer$")
  public void stepWillAnswer(String task) {
    run.willAnswer(task, null);
  }

  @Given("^\"(.+)\" will answer:$")
  public void stepWillAnswer(String task, DataTable table) {
    run.willAnswer(task, table);
  }

  @Given("^\"(.+)\" will fail with \"(.+)\"$")
  public void stepWillFail(String task, String error) {
    run.willFail(task, error, null);
  }

  @Given("^\"(.+)\" will fail with \"(.+)\":$")
  public void stepWillFail(String task, String error, DataTable table) {
    run.willFail(task, error, table);
  }

  @Given("^\"(.+)\" will be held up$")
  public void stepWillWait(String task) {
    run.willWait(task);
  }

  @When("^(?!the system does \".+\"$)([^\"]+) does \"(.+)\"$")
  public void stepDoes(String actor, String task) {
    run.act(task, null);
  }

  @When("^(?!the system does \".+\"$)([^\"]+) does \"(.+)\":$")
  public void stepDoes(String actor, String task, DataTable table) {
    run.act(task, table);
  }

  @When("^\"(.+)\" is done$")
  public void stepDone(String task) {
    run.act(task, null);
  }

  @When("^\"(.+)\" is done:$")
  public void stepDone(String task, DataTable table) {
    run.act(task, table);
  }

  @When("^\"(.+)\" fails with \"(.+)\"$")
  public void stepFails(String task, String error) {
    run.fails(task, error, null);
  }

  @When("^\"(.+)\" fails with \"(.+)\":$")
  public void stepFails(String task, String error, DataTable table) {
    run.fails(task, error, table);
  }

  @When("^the timer \"(.+)\" runs out$")
  public void stepTimer(String event) {
    run.act(event, null);
  }

  @When("^the timer \"(.+)\" runs out:$")
  public void stepTimer(String event, DataTable table) {
    run.act(event, table);
  }

  @When("^the message \"(.+)\" arrives$")
  public void stepMessage(String event) {
    run.act(event, null);
  }

  @When("^the message \"(.+)\" arrives:$")
  public void stepMessage(String event, DataTable table) {
    run.act(event, table);
  }

  @When("^the event \"(.+)\" happens$")
  public void stepEvent(String event) {
    run.act(event, null);
  }

  @When("^the event \"(.+)\" happens:$")
  public void stepEvent(String event, DataTable table) {
    run.act(event, table);
  }

  @Then("^the system does \"(.+)\"$")
  public void stepSystem(String task) {
    run.hasHappened(task);
  }

  @Then("^the process reaches \"(.+)\"$")
  public void stepReaches(String event) {
    run.hasHappened(event);
  }

  @Then("^\"(.+)\" is waiting$")
  public void stepWaiting(String task) {
    run.isWaiting(task);
  }

  @Then("^\"(.+)\" is cancelled$")
  public void stepCancelled(String task) {
    run.isCancelled(task);
  }

  @Then("^the process ends$")
  public void stepEnds() {
    run.hasEnded();
  }

  @Then("^the process ends with \"(.+)\"$")
  public void stepEndsWith(String event) {
    run.hasEndedWith(event);
  }

  @Then("^the calendar shows the month$")
  public void worded1() {
    run.worded("the calendar shows the month", null);
  }
}
