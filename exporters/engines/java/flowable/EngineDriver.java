package priopath.driver;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.flowable.bpmn.model.Activity;
import org.flowable.bpmn.model.AdhocSubProcess;
import org.flowable.bpmn.model.BoundaryEvent;
import org.flowable.bpmn.model.CallActivity;
import org.flowable.bpmn.model.ConditionalEventDefinition;
import org.flowable.bpmn.model.Event;
import org.flowable.bpmn.model.EventGateway;
import org.flowable.bpmn.model.FlowElement;
import org.flowable.bpmn.model.FlowNode;
import org.flowable.bpmn.model.IntermediateCatchEvent;
import org.flowable.bpmn.model.Process;
import org.flowable.bpmn.model.SequenceFlow;
import org.flowable.bpmn.model.StartEvent;
import org.flowable.bpmn.model.Task;
import org.flowable.common.engine.impl.history.HistoryLevel;
import org.flowable.engine.ManagementService;
import org.flowable.engine.ProcessEngine;
import org.flowable.engine.RepositoryService;
import org.flowable.engine.RuntimeService;
import org.flowable.engine.impl.bpmn.helper.ErrorPropagation;
import org.flowable.engine.impl.bpmn.helper.EscalationPropagation;
import org.flowable.engine.impl.cfg.ProcessEngineConfigurationImpl;
import org.flowable.engine.impl.cfg.StandaloneInMemProcessEngineConfiguration;
import org.flowable.engine.impl.persistence.entity.ExecutionEntity;
import org.flowable.engine.repository.DeploymentBuilder;
import org.flowable.engine.repository.ProcessDefinition;
import org.flowable.engine.runtime.Execution;
import org.flowable.engine.runtime.ProcessInstance;
import org.flowable.eventsubscription.api.EventSubscription;
import org.flowable.job.api.Job;

/** The driver for Flowable. */
final class EngineDriver implements Driver {
  /** The engine counts its ids up, so the smallest is the oldest. */
  private static final Comparator<String> OLDEST_FIRST = Comparator.comparing(Long::valueOf);

  private final ProcessEngineConfigurationImpl configuration;
  private final ProcessEngine engine;
  private final RepositoryService repository;
  private final RuntimeService runtime;
  private final ManagementService jobs;
  private final Director director;
  private final Steering steering;
  private final ModelParser parser;
  private final Map<String, String> definitions = new HashMap<>(); // their ids, by process
  private final Map<String, Process> processes = new HashMap<>(); // by their definitions' ids
  private final Set<String> seen = new HashSet<>(); // the executions that `settle` has met
  private String deployment;
  private String instance;

  EngineDriver(Director director) {
    this.director = director;
    steering = new Steering(director);
    parser = new ModelParser(director, steering);
    configuration = new StandaloneInMemProcessEngineConfiguration();
    configuration.setEngineName("priopath");
    configuration.setJdbcUrl("jdbc:h2:mem:priopath;DB_CLOSE_DELAY=-1;DB_CLOSE_ON_EXIT=FALSE");
    configuration.setDatabaseSchemaUpdate(ProcessEngineConfigurationImpl.DB_SCHEMA_UPDATE_TRUE);
    configuration.setHistoryLevel(HistoryLevel.NONE);
    configuration.setAsyncExecutorActivate(false);
    configuration.setDisableIdmEngine(true);
    configuration.setDisableEventRegistry(true);
    configuration.setCreateDiagramOnDeploy(false);
    configuration.setActivityBehaviorFactory(new Behaviours());
    configuration.setBeans(director.beans);
    configuration.setCustomDefaultBpmnParseHandlers(new ArrayList<>(List.of(parser)));
    engine = configuration.buildProcessEngine();
    repository = engine.getRepositoryService();
    runtime = engine.getRuntimeService();
    jobs = engine.getManagementService();
  }

  @Override
  public void deploy(List<byte[]> models, Map<String, byte[]> resources, RealCode real) {
    if (deployment != null) {
      repository.deleteDeployment(deployment, true);
      deployment = null;
    }
    parser.real = real;
    definitions.clear();
    processes.clear();
    DeploymentBuilder builder = repository.createDeployment();
    for (int at = 0; at < models.size(); at++) {
      builder.addBytes(Driver.fileName(at), models.get(at));
    }
    resources.forEach(builder::addBytes);
    deployment = builder.deploy().getId();
    for (ProcessDefinition definition : repository.createProcessDefinitionQuery().list()) {
      definitions.put(definition.getKey(), definition.getId());
      var model = repository.getBpmnModel(definition.getId());
      processes.put(definition.getId(), model.getProcessById(definition.getKey()));
      // Else a signal of the one instance could start another.
      inEngine(
          () ->
              configuration
                  .getEventSubscriptionServiceConfiguration()
                  .getEventSubscriptionService()
                  .deleteEventSubscriptionsForProcessDefinition(definition.getId()));
    }
  }

  @Override
  public Set<String> processes() {
    return definitions.keySet();
  }

  @Override
  public void start(String key, String event, Map<String, Object> data) {
    director.beans.put(Steering.BEAN, steering);
    instance =
        runtime
            .createProcessInstanceBuilder()
            .processDefinitionId(definitions.get(key))
            .startEventId(event)
            .businessKey(director.setup.businessKey)
            .variables(data)
            .start()
            .getId();
    settle();
  }

  @Override
  public void complete(String activity, Map<String, Object> data) {
    Execution first = executionAt(activity);
    completeInstance(first.getId(), data);
    if (isInstance(first) && !director.counted.contains(activity)) {
      executions().stream()
          .filter(each -> isInstance(each) && first.getParentId().equals(each.getParentId()))
          .findFirst()
          .ifPresent(second -> completeInstance(second.getId(), data));
    }
  }

  private void completeInstance(String execution, Map<String, Object> data) {
    var task = engine.getTaskService().createTaskQuery().executionId(execution).singleResult();
    if (task == null) {
      runtime.trigger(execution, data);
    } else {
      engine.getTaskService().complete(task.getId(), data);
    }
    settle();
  }

  @Override
  public void trigger(String event, Map<String, Object> data) {
    String id = Callees.ownId(event);
    ProcessInstance owner = instanceWith(event);
    FlowElement element = processes.get(owner.getProcessDefinitionId()).getFlowElement(id, true);
    Optional<EventSubscription> subscription =
        runtime.createEventSubscriptionQuery().activityId(id).list().stream()
            .filter(each -> event.equals(director.at(each.getProcessInstanceId(), id)))
            .min(Comparator.comparing(EventSubscription::getId, OLDEST_FIRST));
    if (subscription.isPresent()) {
      deliver(subscription.get(), data);
    } else if (isConditional(element)) {
      runtime.setVariables(owner.getId(), data);
      if (element instanceof StartEvent) {
        runtime.evaluateConditionalEvents(owner.getId());
      } else {
        runtime.trigger(executionAt(event).getId());
      }
    } else {
      String timer =
          oldest(jobs.createTimerJobQuery().processInstanceId(owner.getId()).elementId(id).list())
              .orElseThrow(() -> new IllegalStateException("nothing waits for this event"));
      runtime.setVariables(owner.getId(), data);
      jobs.executeJob(jobs.moveTimerToExecutableJob(timer).getId());
    }
    settle();
  }

  private ProcessInstance instanceWith(String element) {
    return runtime.createProcessInstanceQuery().list().stream()
        .filter(each -> director.callees.prefix(each.getId()).equals(Callees.prefixOf(element)))
        .min(Comparator.comparing(ProcessInstance::getId, OLDEST_FIRST))
        .orElseThrow(() -> new IllegalStateException("nothing waits for this event"));
  }

  private void deliver(EventSubscription subscription, Map<String, Object> data) {
    String name = subscription.getEventName();
    if (subscription.getEventType().equals("signal")) {
      runtime.signalEventReceived(name, data);
    } else {
      runtime.messageEventReceived(name, subscription.getExecutionId(), data);
    }
  }

  @Override
  public void fail(String activity, String code, Map<String, Object> data) {
    throwFrom(activity, data, from -> ErrorPropagation.propagateError(code, from));
  }

  @Override
  public void escalate(String activity, String code, Map<String, Object> data) {
    throwFrom(activity, data, from -> EscalationPropagation.propagateEscalation(code, code, from));
  }

  private void throwFrom(
      String activity, Map<String, Object> data, Consumer<ExecutionEntity> throwing) {
    String id = executionAt(activity).getId();
    inEngine(
        () -> {
          ExecutionEntity execution = configuration.getExecutionEntityManager().findById(id);
          execution.setVariables(data);
          throwing.accept(execution);
        });
    settle();
  }

  @Override
  public List<String> waiting() {
    List<String> found = new ArrayList<>();
    Set<String> bodies = new HashSet<>();
    for (Execution execution : executions()) {
      if (isInstance(execution) && !bodies.add(execution.getParentId())) {
        continue;
      }
      FlowElement at = element(execution);
      if (at instanceof Task
          || at instanceof CallActivity && !director.callees.runsIn(idOf(execution))) {
        found.add(idOf(execution));
      } else if (at instanceof IntermediateCatchEvent event) {
        restOf(event).ifPresent(id -> found.add(director.at(execution.getProcessInstanceId(), id)));
      }
    }
    return found;
  }

  /** Behind an event-based gateway each event has an execution. The first stands for the token. */
  private static Optional<String> restOf(IntermediateCatchEvent event) {
    for (SequenceFlow flow : event.getIncomingFlows()) {
      if (flow.getSourceFlowElement() instanceof EventGateway gateway) {
        return Optional.of(gateway.getId()).filter(id -> gateway.getOutgoingFlows().get(0) == flow);
      }
    }
    return Optional.of(event.getId());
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
      runtime.deleteProcessInstance(instance, null);
    }
    instance = null;
    seen.clear();
  }

  /** Does all that the engine leaves to others, until nothing of it is left. */
  private void settle() {
    boolean hasWorked;
    do {
      hasWorked = runJob() || tryNewCondition() || driveAdHoc();
    } while (hasWorked);
  }

  /** As the job executor would. */
  private boolean runJob() {
    Optional<String> job = oldest(jobs.createJobQuery().list());
    job.ifPresent(jobs::executeJob);
    return job.isPresent();
  }

  /** Flowable looks at a conditional event only when asked, so it is asked as a token comes. */
  private boolean tryNewCondition() {
    for (Execution execution : executions()) {
      FlowElement at = element(execution);
      if (isConditional(at) && !(at instanceof StartEvent) && seen.add(execution.getId())) {
        runtime.trigger(execution.getId());
        return true;
      }
    }
    return false;
  }

  /** Begins the activities of an ad-hoc sub-process that the test wants, and later ends it. */
  private boolean driveAdHoc() {
    List<Execution> all = executions();
    for (Execution execution : all) {
      String id = execution.getId();
      if (!(element(execution) instanceof AdhocSubProcess)) {
        continue;
      }
      if (seen.add(id)) {
        List<FlowNode> firsts = runtime.getEnabledActivitiesFromAdhocSubProcess(id);
        for (FlowNode first : firsts) {
          String activity = director.at(execution.getProcessInstanceId(), first.getId());
          if (firsts.size() == 1 || director.begins(activity)) {
            runtime.executeActivityInAdhocSubProcess(id, first.getId());
          }
        }
        return true;
      }
      if (all.stream().noneMatch(each -> id.equals(each.getParentId()) && !isBoundary(each))) {
        runtime.completeAdhocSubProcess(id);
        return true;
      }
    }
    return false;
  }

  private boolean isBoundary(Execution execution) {
    return element(execution) instanceof BoundaryEvent;
  }

  private static Optional<String> oldest(List<Job> found) {
    return found.stream().map(Job::getId).min(OLDEST_FIRST);
  }

  private Execution executionAt(String element) {
    return executions().stream()
        .filter(execution -> element.equals(idOf(execution)))
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("no token waits there"));
  }

  /** The oldest first, without finished instances and those that only hold instances. */
  private List<Execution> executions() {
    if (instance == null) {
      return List.of();
    }
    return runtime.createExecutionQuery().list().stream()
        .filter(each -> each.getActivityId() != null)
        .filter(each -> !((ExecutionEntity) each).isMultiInstanceRoot())
        .filter(each -> !isInstance(each) || ((ExecutionEntity) each).isActive())
        .sorted(Comparator.comparing(Execution::getId, OLDEST_FIRST))
        .toList();
  }

  /** Whether an execution is one instance of a multi-instance task or call. */
  private boolean isInstance(Execution execution) {
    FlowElement at = element(execution);
    return (at instanceof Task || at instanceof CallActivity)
        && ((Activity) at).hasMultiInstanceLoopCharacteristics();
  }

  private static boolean isConditional(FlowElement element) {
    return element instanceof Event event
        && event.getEventDefinitions().stream()
            .anyMatch(ConditionalEventDefinition.class::isInstance);
  }

  private FlowElement element(Execution execution) {
    Process process = processes.get(((ExecutionEntity) execution).getProcessDefinitionId());
    return process.getFlowElement(execution.getActivityId(), true);
  }

  private String idOf(Execution execution) {
    return director.at(execution.getProcessInstanceId(), execution.getActivityId());
  }

  private void inEngine(Runnable work) {
    jobs.executeCommand(
        context -> {
          work.run();
          return null;
        });
  }
}
