package priopath.driver;

import io.camunda.client.CamundaClient;
import io.camunda.client.api.command.ModifyProcessInstanceCommandStep1.ModifyProcessInstanceCommandStep2;
import io.camunda.client.api.search.enums.ElementInstanceState;
import io.camunda.process.test.api.CamundaAssert;
import io.camunda.process.test.api.CamundaProcessTestContext;
import io.camunda.process.test.api.assertions.ElementSelectors;
import io.camunda.process.test.api.assertions.JobSelector;
import io.camunda.process.test.api.assertions.JobSelectors;
import io.camunda.process.test.api.assertions.ProcessInstanceAssert;
import io.camunda.process.test.api.assertions.ProcessInstanceSelector;
import io.camunda.process.test.api.assertions.ProcessInstanceSelectors;
import io.camunda.process.test.api.assertions.UserTaskAssert;
import io.camunda.process.test.api.assertions.UserTaskSelectors;
import io.camunda.process.test.api.testCases.TestCase;
import io.camunda.process.test.api.testCases.TestCaseRunner;
import io.camunda.process.test.impl.testCases.TestCasesReader;
import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One test's run of a process on Camunda 8. Elements are named by their ids in the model. */
public class CptRun {
  private static final String STAND_IN_JOB = "priopath-stand-in";

  private final CptDeployment deployment;
  private final CamundaClient client;
  private final CamundaProcessTestContext context;
  private final TestCaseRunner runner;
  private final Map<String, String> conditions = new LinkedHashMap<>(); // of the steered flows
  private Map<String, Object> variables = new LinkedHashMap<>(); // for the next action
  private boolean isDeployed;

  CptRun(
      CptDeployment deployment,
      CamundaClient client,
      CamundaProcessTestContext context,
      TestCaseRunner runner) {
    this.deployment = deployment;
    this.client = client;
    this.context = context;
    this.runner = runner;
  }

  /** Has CPT run the case of a JSON file whose name ends with a test's reference. */
  public void play(String file, String reference) {
    TestCase found =
        casesIn(file).stream()
            .filter(each -> each.getName().endsWith("(" + reference + ")"))
            .findFirst()
            .orElseThrow(() -> new AssertionError(file + " has no case " + reference + "."));
    deploy();
    runner.run(found);
  }

  private static List<TestCase> casesIn(String file) {
    try (var text = new ByteArrayInputStream(CptFiles.read(file))) {
      return new TestCasesReader().read(text).getTestCases();
    } catch (Exception error) {
      throw new AssertionError("Cannot read the cases in " + file + ".", error);
    }
  }

  /** Gives a variable with the next action. */
  public CptRun with(String name, Object value) {
    variables.put(name, value);
    return this;
  }

  /**
   * Decides a flow's condition in the engine's place. The first call comes before the start, and
   * replaces the condition in what is deployed. A later one sets the variable that this reads.
   */
  public CptRun steer(String flow, boolean isTaken) {
    if (isDeployed) {
      return with(variableFor(flow), isTaken).update();
    }
    conditions.put(flow, "");
    String name = variableFor(flow);
    conditions.put(flow, "=if %s = null then %s else %s".formatted(name, isTaken, name));
    return this;
  }

  private String variableFor(String flow) {
    return "priopathTakesFlow" + new ArrayList<>(conditions.keySet()).indexOf(flow);
  }

  public CptRun mockDecision(String decision, Object result) {
    context.mockDmnDecision(decision, result);
    return this;
  }

  public CptRun mockListener(String jobType) {
    context.mockJobWorker(jobType).thenComplete();
    return this;
  }

  /** Starts the process at its start event, or else before some elements. */
  public CptRun start(String... elements) {
    deploy();
    var command =
        client
            .newCreateInstanceCommand()
            .bpmnProcessId(deployment.process)
            .latestVersion()
            .variables(given());
    for (String element : elements) {
      command = command.startBeforeElement(element);
    }
    command.send().join();
    return this;
  }

  /** The key is empty for a message that starts the process. */
  public CptRun publish(String message, String correlationKey) {
    deploy();
    var named = client.newPublishMessageCommand().messageName(message);
    var command =
        correlationKey.isEmpty()
            ? named.withoutCorrelationKey()
            : named.correlationKey(correlationKey);
    command.variables(given()).send().join();
    return this;
  }

  public CptRun broadcast(String signal) {
    deploy();
    client.newBroadcastSignalCommand().signalName(signal).variables(given()).send().join();
    return this;
  }

  public CptRun update() {
    context.updateVariables(instance(), given());
    return this;
  }

  /** For the variables that a sub-process has of its own. */
  public CptRun updateIn(String subProcess) {
    context.updateLocalVariables(instance(), ElementSelectors.byId(subProcess), given());
    return this;
  }

  public CptRun completeTask(String userTask) {
    context.completeUserTask(userTask, given());
    return this;
  }

  /** The type is null where it is not known. */
  public CptRun completeJob(String element, String type) {
    context.completeJob(job(element, type), given());
    return this;
  }

  public CptRun failJob(String element, String type, String errorCode) {
    context.throwBpmnErrorFromJob(job(element, type), errorCode, given());
    return this;
  }

  /** Completes the stand-in for a called process. */
  public CptRun completeCall(String callee) {
    context.completeJob(standIn(callee), given());
    return this;
  }

  public CptRun failCall(String callee, String errorCode) {
    context.throwBpmnErrorFromJob(standIn(callee), errorCode, given());
    return this;
  }

  /** Begins some activities of an ad-hoc sub-process. */
  public CptRun begin(String subProcess, String... activities) {
    context.completeJobOfAdHocSubProcess(
        job(subProcess, null), result -> List.of(activities).forEach(result::activateElement));
    return this;
  }

  /** Lets an ad-hoc sub-process end, once its activities have. */
  public CptRun finish(String subProcess) {
    context.completeJobOfAdHocSubProcess(
        job(subProcess, null), result -> result.completionConditionFulfilled(true));
    return this;
  }

  public CptRun increaseTime(String duration) {
    context.increaseTime(Duration.parse(duration));
    return this;
  }

  public CptRun setTime(String time) {
    context.setTime(Instant.parse(time));
    return this;
  }

  /** Does what an event would: it ends an element, unless that is null, and activates others. */
  public CptRun moveToken(String from, String... to) {
    // The search may lag, and give an earlier instance of the element. The engine then refuses the
    // whole command, so it is safe to send again.
    CamundaAssert.DEFAULT_AWAIT_BEHAVIOR.untilAsserted(() -> modify(from, to));
    return this;
  }

  private void modify(String from, String... to) {
    var instances =
        client
            .newProcessInstanceSearchRequest()
            .filter(instance()::applyFilter)
            .send()
            .join()
            .items();
    long key = first(instances, deployment.process).getProcessInstanceKey();
    ModifyProcessInstanceCommandStep2 command =
        client.newModifyProcessInstanceCommand(key).activateElement(to[0]);
    for (int at = 1; at < to.length; at++) {
      command = command.and().activateElement(to[at]);
    }
    if (from != null) {
      var active =
          client
              .newElementInstanceSearchRequest()
              .filter(
                  filter ->
                      filter
                          .processInstanceKey(key)
                          .elementId(from)
                          .state(ElementInstanceState.ACTIVE))
              .send()
              .join()
              .items();
      command = command.and().terminateElement(first(active, from).getElementInstanceKey());
    }
    command.send().join();
  }

  private static <T> T first(List<T> instances, String name) {
    if (instances.isEmpty()) {
      throw new AssertionError(name + " is not active.");
    }
    return instances.get(0);
  }

  // Each assertion names one element. With several, CPT looks only at the first 100 of a run.

  public CptRun waitsAt(String... elements) {
    List.of(elements).forEach(element -> assertThatProcess().hasActiveElements(element));
    return this;
  }

  public CptRun reaches(String... ends) {
    List.of(ends).forEach(end -> assertThatProcess().hasCompletedElements(end));
    return this;
  }

  public CptRun skips(String... elements) {
    List.of(elements).forEach(element -> assertThatProcess().hasNotActivatedElements(element));
    return this;
  }

  public CptRun hasPassed(String element, int times) {
    assertThatProcess().hasCompletedElement(element, times);
    return this;
  }

  public CptRun hasInputs(String activity, Map<String, Object> inputs) {
    assertThatProcess().hasLocalVariables(activity, inputs);
    return this;
  }

  public CptRun assigns(String userTask, String assignee) {
    assertThatTask(userTask).hasAssignee(assignee);
    return this;
  }

  public CptRun hasIncident() {
    assertThatProcess().hasActiveIncidents();
    return this;
  }

  public CptRun ends() {
    assertThatProcess().isCompleted();
    return this;
  }

  ProcessInstanceAssert assertThatProcess() {
    return CamundaAssert.assertThatProcessInstance(instance());
  }

  UserTaskAssert assertThatTask(String userTask) {
    return CamundaAssert.assertThatUserTask(UserTaskSelectors.byElementId(userTask));
  }

  private ProcessInstanceSelector instance() {
    return ProcessInstanceSelectors.byProcessId(deployment.process);
  }

  private static JobSelector job(String element, String type) {
    JobSelector selector = JobSelectors.byElementId(element);
    return type == null ? selector : selector.and(JobSelectors.byJobType(type));
  }

  private static JobSelector standIn(String callee) {
    return JobSelectors.byJobType(STAND_IN_JOB).and(JobSelectors.byProcessDefinitionId(callee));
  }

  private Map<String, Object> given() {
    Map<String, Object> given = variables;
    variables = new LinkedHashMap<>();
    return given;
  }

  private void deploy() {
    if (!isDeployed) {
      deployment.send(client, conditions);
      isDeployed = true;
    }
  }
}
