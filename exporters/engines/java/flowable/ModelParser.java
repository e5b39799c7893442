package priopath.driver;

import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.flowable.bpmn.model.Activity;
import org.flowable.bpmn.model.AdhocSubProcess;
import org.flowable.bpmn.model.BaseElement;
import org.flowable.bpmn.model.BoundaryEvent;
import org.flowable.bpmn.model.BpmnModel;
import org.flowable.bpmn.model.BusinessRuleTask;
import org.flowable.bpmn.model.CallActivity;
import org.flowable.bpmn.model.CompensateEventDefinition;
import org.flowable.bpmn.model.ConditionalEventDefinition;
import org.flowable.bpmn.model.EndEvent;
import org.flowable.bpmn.model.Event;
import org.flowable.bpmn.model.EventDefinition;
import org.flowable.bpmn.model.EventGateway;
import org.flowable.bpmn.model.ExclusiveGateway;
import org.flowable.bpmn.model.FlowElement;
import org.flowable.bpmn.model.FlowNode;
import org.flowable.bpmn.model.FlowableListener;
import org.flowable.bpmn.model.Gateway;
import org.flowable.bpmn.model.HasExecutionListeners;
import org.flowable.bpmn.model.IOParameter;
import org.flowable.bpmn.model.ImplementationType;
import org.flowable.bpmn.model.Message;
import org.flowable.bpmn.model.MultiInstanceLoopCharacteristics;
import org.flowable.bpmn.model.Process;
import org.flowable.bpmn.model.ReceiveTask;
import org.flowable.bpmn.model.ScriptTask;
import org.flowable.bpmn.model.SendTask;
import org.flowable.bpmn.model.SequenceFlow;
import org.flowable.bpmn.model.ServiceTask;
import org.flowable.bpmn.model.Signal;
import org.flowable.bpmn.model.SubProcess;
import org.flowable.bpmn.model.Task;
import org.flowable.bpmn.model.ThrowEvent;
import org.flowable.bpmn.model.TimerEventDefinition;
import org.flowable.bpmn.model.UserTask;
import org.flowable.common.engine.api.FlowableException;
import org.flowable.engine.delegate.DelegateExecution;
import org.flowable.engine.delegate.ExecutionListener;
import org.flowable.engine.impl.bpmn.behavior.AbstractBpmnActivityBehavior;
import org.flowable.engine.impl.bpmn.behavior.CallActivityBehavior;
import org.flowable.engine.impl.bpmn.behavior.ErrorEndEventActivityBehavior;
import org.flowable.engine.impl.bpmn.behavior.MultiInstanceActivityBehavior;
import org.flowable.engine.impl.bpmn.parser.BpmnParse;
import org.flowable.engine.impl.bpmn.parser.handler.ProcessParseHandler;
import org.flowable.engine.impl.delegate.ActivityBehavior;
import org.flowable.engine.impl.persistence.entity.ExecutionEntity;
import org.flowable.engine.impl.util.CommandContextUtil;

/** The engine's parser of a process, which also puts stand-ins in the place of the model's code. */
final class ModelParser extends ProcessParseHandler {
  private final Director director;
  private final Steering steering;
  RealCode real;

  ModelParser(Director director, Steering steering) {
    this.director = director;
    this.steering = steering;
  }

  /** The engine makes each element's behaviour from its settings, so those are changed first. */
  @Override
  protected void executeParse(BpmnParse parse, Process process) {
    Collection<FlowElement> elements = process.findFlowElementsOfType(FlowElement.class, true);
    process.getEventListeners().removeIf(each -> !real.runs(null, each.getImplementation()));
    dropListeners(process.getId(), process.getExecutionListeners());
    process.getExecutionListeners().add(0, listener("start", this::begin));
    listen(process, "end", this::end);
    elements.forEach(this::adaptSettings);
    adaptNames(parse.getBpmnModel());
    super.executeParse(parse, process);
    for (FlowElement element : elements) {
      if (element instanceof SequenceFlow flow) {
        adaptFlow(flow);
      } else if (element instanceof FlowNode node && process.isExecutable()) {
        adaptBehaviour(node);
        listenAt(node);
      }
    }
  }

  private void begin(DelegateExecution execution) {
    ExecutionEntity caller = callerOf(execution);
    if (caller != null) {
      String call = at(caller, caller.getCurrentActivityId());
      director.callees.begin(execution.getProcessInstanceId(), call);
      execution.setVariables(director.enter(call));
    }
  }

  private void end(DelegateExecution execution) {
    if (director.callees.prefix(execution.getProcessInstanceId()).isEmpty()) {
      director.lastVariables = execution.getVariables();
    }
  }

  private static ExecutionEntity callerOf(DelegateExecution execution) {
    return ((ExecutionEntity) execution).getProcessInstance().getSuperExecution();
  }

  private String at(DelegateExecution execution, String id) {
    return director.at(execution.getProcessInstanceId(), id);
  }

  /** Tests send a message or a signal by the id of its event, so any name will do. */
  private void adaptNames(BpmnModel model) {
    for (Message message : model.getMessages()) {
      message.setName(real.skips(null, message.getName()) ? message.getId() : message.getName());
    }
    for (Signal signal : model.getSignals()) {
      signal.setName(real.skips(null, signal.getName()) ? signal.getId() : signal.getName());
    }
  }

  private void adaptSettings(FlowElement element) {
    String id = element.getId();
    dropListeners(id, element.getExecutionListeners());
    if (element instanceof UserTask task) {
      adaptUserTask(task);
    }
    if (mayRunCallee(element)) {
      adaptCall((CallActivity) element);
    }
    if (element instanceof Activity activity && activity.hasMultiInstanceLoopCharacteristics()) {
      adaptInstances(activity);
    }
    if (element instanceof AdhocSubProcess adHoc) {
      adHoc.setCompletionCondition(null); // it ends when what the test has begun is done
      adHoc.setOrdering("Parallel"); // all that the test begins waits, and is then done in turn
    }
    if (element instanceof Event event) {
      event.getEventDefinitions().forEach(definition -> adaptEvent(id, definition));
    }
  }

  private boolean mayRunCallee(FlowElement element) {
    return element instanceof CallActivity && director.callees.ownIds().contains(element.getId());
  }

  private void adaptCall(CallActivity call) {
    String id = call.getId();
    if (call.getCalledElement().contains("{")) {
      call.setCalledElement(
          steering.computed(execution -> director.callees.processIn(at(execution, id))));
    }
    call.setBusinessKey(orNull(id, call.getBusinessKey()));
    call.setProcessInstanceName(null); // it may quote any expression
    for (List<IOParameter> side : List.of(call.getInParameters(), call.getOutParameters())) {
      for (IOParameter each : side) {
        boolean isExpression = each.getSource() != null && each.getSource().contains("{");
        each.setSourceExpression(
            orNull(id, isExpression ? each.getSource() : each.getSourceExpression()));
      }
    }
  }

  /** An expression comes to null if it calls a method, or reads what only real code would set. */
  private String orNull(String element, String expression) {
    if (expression == null || !expression.contains("{")) {
      return expression;
    }
    boolean isSkipped = real.skips(element, expression);
    return steering.computed(
        execution -> {
          try {
            return isSkipped ? null : valueOf(expression, execution);
          } catch (FlowableException unknownVariable) {
            return null;
          }
        });
  }

  private void adaptUserTask(UserTask task) {
    String id = task.getId();
    dropListeners(id, task.getTaskListeners());
    task.setName(unlessSkipped(id, task.getName()));
    task.setDocumentation(null); // it may quote any expression
    task.setAssignee(unlessSkipped(id, task.getAssignee()));
    task.setOwner(unlessSkipped(id, task.getOwner()));
    task.setDueDate(unlessSkipped(id, task.getDueDate()));
    task.setPriority(unlessSkipped(id, task.getPriority()));
    task.getCandidateUsers().removeIf(user -> real.skips(id, user));
    task.getCandidateGroups().removeIf(group -> real.skips(id, group));
  }

  /** Whether a second instance would leave the test's path and data as they are. */
  private static boolean isRepeatable(Activity activity) {
    for (BoundaryEvent boundary : activity.getBoundaryEvents()) {
      if (boundary.getEventDefinitions().stream()
          .anyMatch(CompensateEventDefinition.class::isInstance)) {
        return false;
      }
    }
    MultiInstanceLoopCharacteristics loop = activity.getLoopCharacteristics();
    return !(activity instanceof SubProcess)
        && !activity.isForCompensation()
        && loop.getAggregations() == null
        && loop.getHandler() == null;
  }

  /** Has an activity evaluate its own settings, and run two instances or one unless counted. */
  private void adaptInstances(Activity activity) {
    String id = activity.getId();
    MultiInstanceLoopCharacteristics loop = activity.getLoopCharacteristics();
    String cardinality = evaluable(id, loop.getLoopCardinality());
    String collection = evaluable(id, loop.getInputDataItem());
    String completion = evaluable(id, loop.getCompletionCondition());
    boolean runsTwo =
        isRepeatable(activity)
            && !mayRunCallee(activity)
            && !real.runs(id, codeOf(activity))
            && !real.runsAnyAt(id)
            && Instances.allowTwo(cardinality, collection != null);
    boolean readsCollection = cardinality == null || runsTwo && loop.getElementVariable() != null;
    loop.setLoopCardinality(
        steering.computed(
            execution -> {
              // The engine asks again as instances end, when the data may have changed.
              boolean begins =
                  execution.isMultiInstanceRoot() && !execution.hasVariableLocal("nrOfInstances");
              if (begins && cardinality != null) {
                Instances.checkCardinality(id, valueOf(cardinality, execution));
              }
              if (begins && collection != null && readsCollection) {
                Instances.checkCollection(id, itemsOf(collection, execution));
              }
              if (cardinality != null && director.counted.contains(at(execution, id))) {
                return valueOf(cardinality, execution);
              }
              return runsTwo ? 2 : 1;
            }));
    loop.setInputDataItem(
        runsTwo && collection != null
            ? steering.computed(execution -> Instances.twoItems(itemsOf(collection, execution)))
            : collection);
    loop.setCompletionCondition(
        completion == null
            ? null
            : steering.computed(
                execution -> Instances.isComplete(id, valueOf(completion, execution)) && runsTwo));
  }

  /** An expression, or null if it is blank or skipped. */
  private String evaluable(String element, String expression) {
    return expression == null || expression.isBlank() ? null : unlessSkipped(element, expression);
  }

  /** A collection may be given by the name of its variable. */
  private static Object itemsOf(String collection, DelegateExecution execution) {
    Object value = valueOf(collection, execution);
    return value instanceof String name ? execution.getVariable(name) : value;
  }

  private static Object valueOf(String expression, DelegateExecution execution) {
    var expressions = CommandContextUtil.getProcessEngineConfiguration().getExpressionManager();
    return expressions.createExpression(expression).getValue(execution);
  }

  private void adaptEvent(String id, EventDefinition definition) {
    if (definition instanceof ConditionalEventDefinition event) {
      String own = event.getConditionExpression();
      event.setConditionExpression(
          steering.around(id, own, Versions.conditionLanguage(event), director::fires));
      Versions.setConditionLanguage(event, null);
    } else if (definition instanceof TimerEventDefinition timer) {
      // Tests fire a timer by its id, so any time will do.
      if (real.skips(id, timer.getTimeDate())) {
        timer.setTimeDate("2100-01-01T00:00:00Z");
      }
      if (real.skips(id, timer.getTimeCycle())) {
        timer.setTimeCycle("R/P1D");
      }
      if (real.skips(id, timer.getTimeDuration())) {
        timer.setTimeDuration("P1D");
      }
    }
  }

  private void adaptFlow(SequenceFlow flow) {
    String id = flow.getId();
    ExecutionListener noteFlow = execution -> execution.setVariables(director.take(at(execution, id)));
    if (!(flow.getSourceFlowElement() instanceof FlowNode source)) {
      return;
    }
    if (source instanceof EventGateway) { // it takes all its flows, but only one event happens
      listen(flow.getTargetFlowElement(), "end", noteFlow);
      return;
    }
    listen(flow, "take", noteFlow);
    if (!id.equals(defaultFlowOf(source))) {
      List<String> outgoing = source.getOutgoingFlows().stream().map(BaseElement::getId).toList();
      boolean takesOnlyOne = source instanceof ExclusiveGateway;
      Predicate<String> steered = known -> director.chooses(known, outgoing, takesOnlyOne);
      String own = flow.getConditionExpression();
      flow.setConditionExpression(
          steering.around(id, own, Versions.conditionLanguage(flow), steered));
      Versions.setConditionLanguage(flow, null);
    }
  }

  private static String defaultFlowOf(FlowNode node) {
    if (node instanceof Gateway gateway) {
      return gateway.getDefaultFlow();
    }
    return node instanceof Activity activity ? activity.getDefaultFlow() : null;
  }

  private static String codeOf(FlowNode node) {
    return node instanceof ServiceTask task ? task.getImplementation() : null;
  }

  private void adaptBehaviour(FlowNode node) {
    boolean runs = real.runs(node.getId(), codeOf(node));
    if (node.getBehavior() instanceof ErrorEndEventActivityBehavior errorEnd) {
      node.setBehavior(Behaviours.endingIfUncaught(errorEnd));
    }
    boolean waitsByItself = node instanceof UserTask || node instanceof ReceiveTask;
    if (waitsByItself || !(node instanceof Task || node instanceof CallActivity)) {
      return;
    }
    boolean isAutomatic =
        node instanceof ServiceTask
            || node instanceof ScriptTask
            || node instanceof SendTask
            || node instanceof BusinessRuleTask;
    if (mayRunCallee(node) && node.getBehavior() instanceof MultiInstanceActivityBehavior loop) {
      var own = (CallActivityBehavior) loop.getInnerActivityBehavior();
      loop.setInnerActivityBehavior(new Call(director, own));
    } else if (mayRunCallee(node)) {
      node.setBehavior(new Call(director, (CallActivityBehavior) node.getBehavior()));
    } else if (node.getBehavior() instanceof MultiInstanceActivityBehavior loop) {
      AbstractBpmnActivityBehavior own = runs ? loop.getInnerActivityBehavior() : null;
      loop.setInnerActivityBehavior(new StandIn(director, isAutomatic, own));
    } else {
      ActivityBehavior own = runs ? (ActivityBehavior) node.getBehavior() : null;
      node.setBehavior(new StandIn(director, isAutomatic, own));
    }
  }

  private void listenAt(FlowNode node) {
    String id = node.getId();
    if (node instanceof SubProcess) {
      listen(node, "start", execution -> execution.setVariables(director.enter(at(execution, id))));
    }
    if (node instanceof ThrowEvent || node instanceof EndEvent) {
      listen(node, "start", execution -> execution.setVariables(director.reach(at(execution, id))));
    } else if (mayRunCallee(node)) {
      listen(node, "end", execution -> afterCall(id, execution));
    } else { // a gateway has decided by the time that it ends
      String moment = node instanceof Gateway ? "start" : "end";
      listen(node, moment, execution -> execution.setVariables(director.pass(at(execution, id))));
    }
  }

  /** A multi-instance call ends twice: as its one instance, and as a whole. */
  private void afterCall(String id, DelegateExecution execution) {
    if (!execution.isMultiInstanceRoot()) {
      execution.setVariables(director.pass(at(execution, id)));
    }
  }

  private static void listen(HasExecutionListeners element, String event, ExecutionListener code) {
    element.getExecutionListeners().add(listener(event, code));
  }

  private static FlowableListener listener(String event, ExecutionListener code) {
    FlowableListener listener = new FlowableListener();
    listener.setEvent(event);
    listener.setImplementationType(ImplementationType.IMPLEMENTATION_TYPE_INSTANCE);
    listener.setInstance(code);
    return listener;
  }

  private void dropListeners(String element, List<FlowableListener> listeners) {
    listeners.removeIf(listener -> !real.runs(element, listener.getImplementation()));
  }

  private String unlessSkipped(String element, String expression) {
    return real.skips(element, expression) ? null : expression;
  }
}
