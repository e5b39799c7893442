package priopath.driver;

import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.camunda.bpm.engine.ManagementService;
import org.camunda.bpm.engine.ProcessEngine;
import org.camunda.bpm.engine.RepositoryService;
import org.camunda.bpm.engine.RuntimeService;
import org.camunda.bpm.engine.impl.bpmn.behavior.ConditionalEventBehavior;
import org.camunda.bpm.engine.impl.bpmn.helper.BpmnExceptionHandler;
import org.camunda.bpm.engine.impl.bpmn.helper.EscalationHandler;
import org.camunda.bpm.engine.impl.cfg.ProcessEngineConfigurationImpl;
import org.camunda.bpm.engine.impl.cfg.StandaloneInMemProcessEngineConfiguration;
import org.camunda.bpm.engine.impl.interceptor.Command;
import org.camunda.bpm.engine.impl.persistence.entity.EventSubscriptionEntity;
import org.camunda.bpm.engine.impl.persistence.entity.ExecutionEntity;
import org.camunda.bpm.engine.impl.persistence.entity.ProcessDefinitionEntity;
import org.camunda.bpm.engine.repository.DeploymentBuilder;
import org.camunda.bpm.engine.repository.ProcessDefinition;
import org.camunda.bpm.engine.runtime.ActivityInstance;
import org.camunda.bpm.engine.runtime.EventSubscription;
import org.camunda.bpm.engine.runtime.Job;
import org.camunda.bpm.engine.runtime.ProcessInstance;
import org.camunda.bpm.engine.task.Task;

/** The driver for Camunda 7 and for Operaton, which differ only in the names of their packages. */
final class EngineDriver implements Driver {
  /** The engine counts its ids up, so the smallest is the oldest. */
  private static final Comparator<String> OLDEST_FIRST = Comparator.comparing(Long::valueOf);

  /** The engine's names for the elements at which a token can wait for the test. */
  private static final Pattern RESTS =
      Pattern.compile(
          "task|.*Task|callActivity|eventBasedGateway|intermediate(Timer|Conditional|.*Catch)");

  /** An execution that waits. The instances of a multi-instance activity share their token. */
  private record Rest(String element, String execution, String token) {}

  private final ProcessEngineConfigurationImpl configuration;
  private final ProcessEngine engine;
  private final RepositoryService repository;
  private final RuntimeService runtime;
  private final ManagementService jobs;
  private final Director director;
  private final Map<String, String> definitions = new HashMap<>(); // their ids, by process
  private RealCode real;
  private String deployment;
  private String instance;

  EngineDriver(Director director) {
    this.director = director;
    configuration = new StandaloneInMemProcessEngineConfiguration();
    configuration.setProcessEngineName("priopath");
    configuration.setJdbcUrl("jdbc:h2:mem:priopath;DB_CLOSE_DELAY=-1;DB_CLOSE_ON_EXIT=FALSE");
    configuration.setDatabaseSchemaUpdate(ProcessEngineConfigurationImpl.DB_SCHEMA_UPDATE_CREATE);
    configuration.setHistory(ProcessEngineConfigurationImpl.HISTORY_NONE);
    Versions.allowNoTimeToLive(configuration);
    configuration.setCmmnEnabled(false);
    configuration.setJobExecutorActivate(false);
    configuration.setProducePrioritizedJobs(false); // the tests run all jobs, the oldest first
    configuration.setMetricsEnabled(false);
    configuration.setDbMetricsReporterActivate(false);
    configuration.setHostname("localhost"); // else the engine asks the network
    configuration.setBeans(director.beans);
    configuration.setBpmnParseFactory(parser -> new ModelParser(parser, director, real));
    engine = configuration.buildProcessEngine();
    repository = engine.getRepositoryService();
    runtime = engine.getRuntimeService();
    jobs = engine.getManagementService();
  }

  @Override
  public void deploy(List<byte[]> models, Map<String, byte[]> resources, RealCode real) {
    if (deployment != null) {
      repository.deleteDeployment(deployment, true, true, true);
      deployment = null;
    }
    this.real = real;
    definitions.clear();
    DeploymentBuilder builder = repository.createDeployment();
    for (int at = 0; at < models.size(); at++) {
      builder.addInputStream(Driver.fileName(at), new ByteArrayInputStream(models.get(at)));
    }
    resources.forEach(
        (name, bytes) -> builder.addInputStream(name, new ByteArrayInputStream(bytes)));
    deployment = builder.deploy().getId();
    for (ProcessDefinition definition : repository.createProcessDefinitionQuery().list()) {
      definitions.put(definition.getKey(), definition.getId());
    }
    // Else a signal of the one instance could start another.
    for (EventSubscription start : runtime.createEventSubscriptionQuery().list()) {
      inEngine(
          context -> {
            context.getEventSubscriptionManager().findEventSubscriptionById(start.getId()).delete();
            return null;
          });
    }
  }

  @Override
  public Set<String> processes() {
    return definitions.keySet();
  }

  @Override
  public void start(String process, String event, Map<String, Object> data) {
    inEngine(
        context -> {
          ProcessDefinitionEntity definition =
              configuration
                  .getDeploymentCache()
                  .findDeployedProcessDefinitionById(definitions.get(process));
          if (definition.findActivity(event) == null) {
            throw new IllegalStateException("the process has no such start event");
          }
          ExecutionEntity started =
              definition.createProcessInstance(
                  director.setup.businessKey, definition.findActivity(event));
          instance = started.getId();
          started.start(data);
          return null;
        });
    runJobs();
  }

  @Override
  public void complete(String activity, Map<String, Object> data) {
    Rest first = restAt(activity);
    completeInstance(first.execution(), data);
    if (director.counted.contains(activity)) {
      return;
    }
    rests().stream()
        .filter(rest -> rest.token().equals(first.token()))
        .findFirst()
        .ifPresent(second -> completeInstance(second.execution(), data));
  }

  private void completeInstance(String execution, Map<String, Object> data) {
    Task task = engine.getTaskService().createTaskQuery().executionId(execution).singleResult();
    if (task == null) {
      runtime.signal(execution, data);
    } else {
      engine.getTaskService().complete(task.getId(), data);
    }
    runJobs();
  }

  @Override
  public void trigger(String event, Map<String, Object> data) {
    Optional<EventSubscription> subscription =
        runtime.createEventSubscriptionQuery().activityId(Callees.ownId(event)).list().stream()
            .filter(each -> isIn(each.getProcessInstanceId(), event))
            .min(Comparator.comparing(EventSubscription::getId, OLDEST_FIRST));
    if (subscription.isPresent()) {
      deliver(subscription.get(), data);
    } else {
      List<Job> timers = jobs.createJobQuery().timers().activityId(Callees.ownId(event)).list();
      String timer =
          oldest(timers.stream().filter(job -> isIn(job.getProcessInstanceId(), event)).toList())
              .orElseThrow(() -> new IllegalStateException("nothing waits for this event"));
      // Where the timer waits, so that the data reaches a sub-process's local variables too.
      String execution = jobs.createJobQuery().jobId(timer).singleResult().getExecutionId();
      runtime.setVariables(execution, data);
      jobs.executeJob(timer);
    }
    runJobs();
  }

  /** Whether an instance is the one that has an element. A start timer has no instance. */
  private boolean isIn(String instance, String element) {
    return instance != null && director.callees.prefix(instance).equals(Callees.prefixOf(element));
  }

  private void deliver(EventSubscription subscription, Map<String, Object> data) {
    String name = subscription.getEventName();
    switch (subscription.getEventType()) {
      case "message" -> runtime.messageEventReceived(name, subscription.getExecutionId(), data);
      case "signal" -> runtime.signalEventReceived(name, data);
      default -> runtime.setVariables(subscription.getExecutionId(), noticed(subscription, data));
    }
  }

  /** The engine looks at a conditional event only when a variable that it watches is set. */
  private Map<String, Object> noticed(EventSubscription subscription, Map<String, Object> data) {
    String element = director.at(subscription.getProcessInstanceId(), subscription.getActivityId());
    if (!director.steered.contains(element)) {
      return data;
    }
    String watched =
        inEngine(
            context -> {
              EventSubscriptionEntity entity =
                  context
                      .getEventSubscriptionManager()
                      .findEventSubscriptionById(subscription.getId());
              var event = (ConditionalEventBehavior) entity.getActivity().getActivityBehavior();
              return event.getConditionalEventDefinition().getVariableName();
            });
    String name = watched == null ? "priopathTrigger" : watched;
    Map<String, Object> all = new HashMap<>(data);
    all.putIfAbsent(name, runtime.getVariable(subscription.getExecutionId(), name));
    return all;
  }

  @Override
  public void fail(String activity, String code, Map<String, Object> data) {
    throwFrom(activity, data, from -> BpmnExceptionHandler.propagateError(code, null, null, from));
  }

  @Override
  public void escalate(String activity, String code, Map<String, Object> data) {
    throwFrom(activity, data, from -> EscalationHandler.propagateEscalation(from, code));
  }

  private interface Throw {
    void from(ExecutionEntity execution) throws Exception;
  }

  private void throwFrom(String activity, Map<String, Object> data, Throw throwing) {
    String id = restAt(activity).execution();
    inEngine(
        context -> {
          ExecutionEntity execution = context.getExecutionManager().findExecutionById(id);
          execution.setVariables(data);
          try {
            throwing.from(execution);
          } catch (Exception error) {
            throw new IllegalStateException(error.getMessage(), error);
          }
          return null;
        });
    runJobs();
  }

  @Override
  public List<String> waiting() {
    Map<String, String> byToken = new LinkedHashMap<>();
    rests().forEach(rest -> byToken.put(rest.token(), rest.element()));
    return List.copyOf(byToken.values());
  }

  @Override
  public boolean isRunning() {
    return instance != null
        && runtime.createProcessInstanceQuery().processInstanceId(instance).count() > 0;
  }

  @Override
  public Map<String, Object> variables() {
    return runtime.getVariables(instance);
  }

  @Override
  public void discard() {
    if (isRunning()) {
      runtime.deleteProcessInstance(instance, null, true, true, true);
    }
    instance = null;
  }

  /** Does what the job executor would: all asynchronous work, but no timer. */
  private void runJobs() {
    Optional<String> job;
    while ((job = oldest(jobs.createJobQuery().messages().list())).isPresent()) {
      jobs.executeJob(job.get());
    }
  }

  private static Optional<String> oldest(List<Job> found) {
    return found.stream().map(Job::getId).min(OLDEST_FIRST);
  }

  private Rest restAt(String activity) {
    return rests().stream()
        .filter(rest -> rest.element().equals(activity))
        .min(Comparator.comparing(Rest::execution, OLDEST_FIRST))
        .orElseThrow(() -> new IllegalStateException("no token waits there"));
  }

  private List<Rest> rests() {
    List<Rest> found = new ArrayList<>();
    runtime.createProcessInstanceQuery().list().stream()
        .map(ProcessInstance::getId)
        .sorted(OLDEST_FIRST)
        .forEach(running -> addRests(runtime.getActivityInstance(running), found));
    return found;
  }

  private void addRests(ActivityInstance scope, List<Rest> found) {
    boolean isBody = "multiInstanceBody".equals(scope.getActivityType());
    for (ActivityInstance at : scope.getChildActivityInstances()) {
      String element = director.at(at.getProcessInstanceId(), at.getActivityId());
      if (RESTS.matcher(at.getActivityType()).matches() && !director.callees.runsIn(element)) {
        String token = isBody ? scope.getId() : at.getId();
        found.add(new Rest(element, at.getExecutionIds()[0], token));
      }
      addRests(at, found);
    }
  }

  private <T> T inEngine(Command<T> command) {
    return configuration.getCommandExecutorTxRequired().execute(command);
  }
}
