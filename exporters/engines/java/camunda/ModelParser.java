package priopath.driver;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.camunda.bpm.engine.ProcessEngineException;
import org.camunda.bpm.engine.delegate.DelegateExecution;
import org.camunda.bpm.engine.delegate.ExecutionListener;
import org.camunda.bpm.engine.delegate.Expression;
import org.camunda.bpm.engine.delegate.TaskListener;
import org.camunda.bpm.engine.delegate.VariableScope;
import org.camunda.bpm.engine.impl.Condition;
import org.camunda.bpm.engine.impl.bpmn.behavior.CallActivityBehavior;
import org.camunda.bpm.engine.impl.bpmn.behavior.ErrorEndEventActivityBehavior;
import org.camunda.bpm.engine.impl.bpmn.behavior.IntermediateThrowNoneEventActivityBehavior;
import org.camunda.bpm.engine.impl.bpmn.behavior.MultiInstanceActivityBehavior;
import org.camunda.bpm.engine.impl.bpmn.behavior.SequentialMultiInstanceActivityBehavior;
import org.camunda.bpm.engine.impl.bpmn.parser.BpmnParse;
import org.camunda.bpm.engine.impl.bpmn.parser.BpmnParseUtil;
import org.camunda.bpm.engine.impl.bpmn.parser.BpmnParser;
import org.camunda.bpm.engine.impl.bpmn.parser.FieldDeclaration;
import org.camunda.bpm.engine.impl.bpmn.parser.MessageDefinition;
import org.camunda.bpm.engine.impl.core.variable.mapping.IoMapping;
import org.camunda.bpm.engine.impl.core.variable.mapping.IoParameter;
import org.camunda.bpm.engine.impl.core.variable.mapping.value.ConstantValueProvider;
import org.camunda.bpm.engine.impl.core.variable.mapping.value.ParameterValueProvider;
import org.camunda.bpm.engine.impl.el.ElValueProvider;
import org.camunda.bpm.engine.impl.el.FixedValue;
import org.camunda.bpm.engine.impl.persistence.entity.ProcessDefinitionEntity;
import org.camunda.bpm.engine.impl.pvm.PvmTransition;
import org.camunda.bpm.engine.impl.pvm.process.ActivityImpl;
import org.camunda.bpm.engine.impl.pvm.process.TransitionImpl;
import org.camunda.bpm.engine.impl.task.TaskDefinition;
import org.camunda.bpm.engine.impl.util.xml.Element;

/** The engine's parser, which also puts stand-ins in the place of the model's code. */
final class ModelParser extends BpmnParse {
  private static final Set<String> AUTOMATIC =
      Set.of("serviceTask", "scriptTask", "sendTask", "businessRuleTask");
  private static final Set<String> WAITING = Set.of("task", "manualTask", "callActivity");
  private static final Set<String> THROWS = Set.of("intermediateThrowEvent", "endEvent");
  private static final Set<String> SCOPES = Set.of("subProcess", "transaction");
  private static final Set<String> CODE = Set.of("class", "delegateExpression", "expression");
  private static final Map<String, String> ANY_TIME =
      Map.of("timeDate", "2100-01-01T00:00:00Z", "timeCycle", "R/P1D", "timeDuration", "P1D");

  private final Director director;
  private final RealCode real;
  private final Map<String, String> gatewayFlows = new HashMap<>(); // by the event they lead to

  ModelParser(BpmnParser parser, Director director, RealCode real) {
    super(parser);
    this.director = director;
    this.real = real;
  }

  @Override
  public ProcessDefinitionEntity parseProcess(Element element) {
    ProcessDefinitionEntity process = super.parseProcess(element);
    if (!hasErrors()) {
      listen(process, element);
    }
    return process;
  }

  /** Tests send a message by the id of its event, so any name will do. */
  @Override
  public void parseMessages() {
    super.parseMessages();
    messages.replaceAll((id, own) -> new MessageDefinition(id, nameOr(id, own.getExpression())));
  }

  @Override
  protected void parseSignals() {
    super.parseSignals();
    signals.forEach((id, signal) -> signal.setExpression(nameOr(id, signal.getExpression())));
  }

  private org.camunda.bpm.engine.impl.el.Expression nameOr(
      String id, org.camunda.bpm.engine.impl.el.Expression name) {
    return isSkipped(null, name) ? expressionManager.createExpression(id) : name;
  }

  @Override
  public ExecutionListener parseExecutionListener(Element element, String owner) {
    ExecutionListener listener = super.parseExecutionListener(element, owner);
    return real.runs(owner, codeOf(element)) ? listener : execution -> {};
  }

  @Override
  protected TaskListener parseTaskListener(Element element, String owner) {
    TaskListener listener = super.parseTaskListener(element, owner);
    return real.runs(owner, codeOf(element)) ? listener : task -> {};
  }

  /** A connector needs a plug-in, but its stand-in does not. */
  @Override
  protected void validateServiceTaskLike(ActivityImpl activity, String tag, Element element) {
    if (!hasConnector(element)) {
      super.validateServiceTaskLike(activity, tag, element);
    }
  }

  /** The engine's own mail task needs a library, even to be parsed. */
  @Override
  protected void parseEmailServiceTask(
      ActivityImpl activity, Element element, List<FieldDeclaration> fields) {
    activity.setActivityBehavior(new StandIn(director, true, null));
  }

  /** What a connector would answer comes from the test, and is mapped as the connector maps it. */
  @Override
  protected void parseActivityInputOutput(Element element, ActivityImpl activity) {
    super.parseActivityInputOutput(element, activity);
    if (!hasConnector(element)) {
      return;
    }
    Element connector = element.element("extensionElements").element("connector");
    IoMapping own = BpmnParseUtil.parseInputOutput(connector);
    if (own != null && !own.getOutputParameters().isEmpty()) {
      IoMapping all = activity.getIoMapping() == null ? new IoMapping() : activity.getIoMapping();
      all.getOutputParameters().forEach(own::addOutputParameter);
      all.setOuputParameters(own.getOutputParameters());
      activity.setIoMapping(all);
      activity.setScope(activity.isScope() || getMultiInstanceScope(activity) == null);
    }
  }

  /** The setting of a timer. Tests fire a timer by its id, so any time will do. */
  @Override
  protected org.camunda.bpm.engine.impl.el.Expression parseExpression(Element timer, String kind) {
    var setting = super.parseExpression(timer, kind);
    return isSkipped(null, setting)
        ? expressionManager.createExpression(ANY_TIME.get(kind))
        : setting;
  }

  @Override
  public TaskDefinition parseTaskDefinition(
      Element element, String key, ActivityImpl activity, ProcessDefinitionEntity process) {
    TaskDefinition task = super.parseTaskDefinition(element, key, activity, process);
    task.setNameExpression(unlessSkipped(key, task.getNameExpression()));
    task.setDescriptionExpression(null); // documentation, which may quote any expression
    task.setAssigneeExpression(unlessSkipped(key, task.getAssigneeExpression()));
    task.setDueDateExpression(unlessSkipped(key, task.getDueDateExpression()));
    task.setFollowUpDateExpression(unlessSkipped(key, task.getFollowUpDateExpression()));
    task.setPriorityExpression(unlessSkipped(key, task.getPriorityExpression()));
    task.getCandidateUserIdExpressions().removeIf(user -> isSkipped(key, user));
    task.getCandidateGroupIdExpressions().removeIf(group -> isSkipped(key, group));
    return task;
  }

  @Override
  protected Condition parseConditionExpression(Element element, String owner) {
    Condition own = super.parseConditionExpression(element, owner);
    boolean isOfEvent = element.getTagName().equals("condition");
    return isOfEvent ? new Steering(director, owner, own, director::fires) : own;
  }

  private void listen(ProcessDefinitionEntity process, Element element) {
    ExecutionListener noteVariables =
        execution -> {
          if (execution.getSuperExecution() == null) {
            director.lastVariables = execution.getVariables();
          }
        };
    ExecutionListener noteCall =
        execution -> {
          DelegateExecution call = execution.getProcessInstance().getSuperExecution();
          if (call != null) {
            String id = at(call, call.getCurrentActivityId());
            director.callees.begin(execution.getProcessInstanceId(), id);
          }
        };
    process.addListener(ExecutionListener.EVENTNAME_START, noteCall, 0);
    process.addListener(ExecutionListener.EVENTNAME_END, noteVariables);
    adaptScope(process, element);
  }

  private String at(DelegateExecution execution, String id) {
    return director.at(execution.getProcessInstanceId(), id);
  }

  private void adaptScope(ProcessDefinitionEntity process, Element scope) {
    for (Element flow : scope.elements("sequenceFlow")) {
      adaptFlow(flow);
    }
    for (Element element : scope.elements()) {
      String id = element.attribute("id");
      ActivityImpl node = id == null ? null : process.findActivity(id);
      if (node != null) {
        adaptBehaviour(node, element);
        adaptMappings(node);
        adaptInstances(node, isRepeatable(node, element, scope));
        listenAt(node, element.getTagName());
      }
      if (SCOPES.contains(element.getTagName())) {
        adaptScope(process, element);
      }
    }
  }

  private void adaptFlow(Element element) {
    String id = element.attribute("id");
    TransitionImpl flow = sequenceFlows.get(id);
    if (flow == null) { // the engine keeps no flow from an event-based gateway
      gatewayFlows.put(element.attribute("targetRef"), id);
      return;
    }
    ExecutionListener noteFlow = execution -> execution.setVariables(director.take(at(execution, id)));
    flow.addListener(ExecutionListener.EVENTNAME_TAKE, noteFlow);
    ActivityImpl source = flow.getSource();
    if (!id.equals(source.getProperty("default"))) {
      List<String> outgoing =
          source.getOutgoingTransitions().stream().map(PvmTransition::getId).toList();
      boolean takesOnlyOne = "exclusiveGateway".equals(source.getProperty("type"));
      Predicate<String> steered = known -> director.chooses(known, outgoing, takesOnlyOne);
      Condition own = (Condition) flow.getProperty(PROPERTYNAME_CONDITION);
      flow.setProperty(PROPERTYNAME_CONDITION, new Steering(director, id, own, steered));
    }
  }

  private void adaptBehaviour(ActivityImpl node, Element element) {
    String tag = element.getTagName();
    Element message = THROWS.contains(tag) ? element.element("messageEventDefinition") : null;
    boolean runs = real.runs(node.getId(), codeOf(message == null ? element : message));
    if (AUTOMATIC.contains(tag)) {
      node.setActivityBehavior(
          new StandIn(director, true, runs ? node.getActivityBehavior() : null));
    } else if (node.getActivityBehavior() instanceof CallActivityBehavior call
        && director.callees.ownIds().contains(node.getId())) {
      node.setActivityBehavior(new Call(director, real, node.getId(), call.getCallableElement()));
    } else if (WAITING.contains(tag)) {
      node.setActivityBehavior(new StandIn(director, false, null));
    } else if (message != null && !runs && isServiceTaskLike(message)) {
      node.setActivityBehavior(new IntermediateThrowNoneEventActivityBehavior());
    } else if (node.getActivityBehavior() instanceof ErrorEndEventActivityBehavior errorEnd) {
      if (errorEnd.getErrorMessageExpression() instanceof ElValueProvider text && !runs) {
        // It is prose, which may quote any variable or call.
        String unevaluated = text.getExpression().getExpressionText();
        errorEnd.setErrorMessageExpression(new ConstantValueProvider(unevaluated));
      }
      node.setActivityBehavior(Behaviours.endingIfUncaught(node, errorEnd));
    }
  }

  private void listenAt(ActivityImpl node, String tag) {
    String id = node.getId();
    String gatewayFlow = gatewayFlows.get(id);
    if (gatewayFlow != null) {
      onStart(node, execution -> execution.setVariables(director.take(at(execution, gatewayFlow))));
    }
    ExecutionListener pass = execution -> execution.setVariables(director.pass(at(execution, id)));
    if (SCOPES.contains(tag)) {
      onStart(node, execution -> execution.setVariables(director.enter(at(execution, id))));
    }
    boolean isCall = node.getActivityBehavior() instanceof Call;
    if (SCOPES.contains(tag) || isCall || tag.equals("intermediateCatchEvent")) {
      node.addListener(ExecutionListener.EVENTNAME_END, pass);
    } else if (THROWS.contains(tag)) {
      onStart(node, execution -> execution.setVariables(director.reach(at(execution, id))));
    } else {
      onStart(node, pass);
    }
  }

  private static void onStart(ActivityImpl node, ExecutionListener listener) {
    node.addListener(ExecutionListener.EVENTNAME_START, listener);
  }

  private void adaptMappings(ActivityImpl node) {
    if (node.getIoMapping() != null && !real.runs(node.getId(), null)) {
      node.getIoMapping().getInputParameters().forEach(in -> adaptMapping(node, in, false));
      node.getIoMapping().getOutputParameters().forEach(out -> adaptMapping(node, out, true));
    }
  }

  /** A mapping that runs code, or whose result the test gives, leaves its variable as it is. */
  private void adaptMapping(ActivityImpl node, IoParameter mapping, boolean isOutput) {
    ParameterValueProvider own = mapping.getValueProvider();
    boolean isPlain =
        own instanceof ConstantValueProvider
            || own instanceof ElValueProvider el && !isSkipped(node.getId(), el.getExpression());
    boolean readsCallee = isOutput && "callActivity".equals(node.getProperty("type"));
    mapping.setValueProvider(
        new ConstantValueProvider(null) {
          @Override
          public Object getValue(VariableScope scope) {
            String element = at((DelegateExecution) scope, node.getId());
            boolean isGiven = isOutput && director.hasGiven(element, mapping.getName());
            try {
              if (isPlain && !isGiven) {
                return own.getValue(scope);
              }
            } catch (ProcessEngineException error) {
              if (!readsCallee) { // whose variables are missing, since it has not run
                throw error;
              }
            }
            return scope.getVariable(mapping.getName());
          }
        });
  }

  /** Whether a second instance would leave the test's path and data as they are. */
  private static boolean isRepeatable(ActivityImpl node, Element element, Element scope) {
    for (Element boundary : scope.elements("boundaryEvent")) {
      if (node.getId().equals(boundary.attribute("attachedToRef"))
          && boundary.element("compensateEventDefinition") != null) {
        return false;
      }
    }
    IoMapping mappings = node.getIoMapping();
    return !SCOPES.contains(element.getTagName())
        && !(node.getActivityBehavior() instanceof Call)
        && !node.isCompensationHandler()
        && (mappings == null || mappings.getOutputParameters().isEmpty());
  }

  /** Has an activity evaluate its own settings, and run two instances or one unless counted. */
  private void adaptInstances(ActivityImpl node, boolean isRepeatable) {
    if (!(node.getFlowScope().getActivityBehavior()
        instanceof MultiInstanceActivityBehavior body)) {
      return;
    }
    String id = node.getId();
    body.setCollectionExpression(unlessSkipped(id, body.getCollectionExpression()));
    Expression collection = collectionOf(body);
    Expression cardinality = unlessSkipped(id, body.getLoopCardinalityExpression());
    Expression completion = unlessSkipped(id, body.getCompletionConditionExpression());
    String count = cardinality == null ? null : cardinality.getExpressionText();
    boolean allowsTwo = Instances.allowTwo(count, collection != null);
    boolean runsTwo = allowsTwo && isRepeatable && !real.runsAnyAt(id);
    boolean readsCollection = cardinality == null || body.getCollectionElementVariable() != null;
    body.setLoopCardinalityExpression(
        computed(
            scope -> {
              if (cardinality != null) {
                Instances.checkCardinality(id, cardinality.getValue(scope));
              }
              if (collection != null && readsCollection && (runsTwo || cardinality == null)) {
                Instances.checkCollection(id, collection.getValue(scope));
              }
              String element = at((DelegateExecution) scope, id);
              if (cardinality != null && director.counted.contains(element)) {
                return cardinality.getValue(scope);
              }
              return runsTwo ? 2 : 1;
            }));
    if (runsTwo && collection != null && readsCollection) {
      body.setCollectionExpression(
          computed(scope -> Instances.twoItems(collection.getValue(scope))));
    }
    body.setCompletionConditionExpression(
        completion == null
            ? null
            : computed(scope -> Instances.isComplete(id, completion.getValue(scope)) && runsTwo));
    boolean isSequential = body instanceof SequentialMultiInstanceActivityBehavior;
    if (completion != null && isSequential && allowsTwo && !runsTwo) {
      checkAtEnd(node, completion); // the engine does not, after the last instance
    }
  }

  private static void checkAtEnd(ActivityImpl node, Expression completion) {
    ExecutionListener check =
        execution -> {
          if (!execution.isCanceled()) {
            Instances.isComplete(node.getId(), completion.getValue(execution));
          }
        };
    node.addListener(ExecutionListener.EVENTNAME_END, check);
  }

  private static Expression collectionOf(MultiInstanceActivityBehavior body) {
    String variable = body.getCollectionVariable();
    return variable == null
        ? body.getCollectionExpression()
        : computed(scope -> scope.getVariable(variable));
  }

  private static FixedValue computed(Function<VariableScope, Object> value) {
    return new FixedValue("") {
      @Override
      public Object getValue(VariableScope scope) {
        return value.apply(scope);
      }
    };
  }

  private Expression unlessSkipped(String element, Expression expression) {
    return isSkipped(element, expression) ? null : expression;
  }

  private boolean isSkipped(String element, Expression expression) {
    return expression != null && real.skips(element, expression.getExpressionText());
  }

  /** The class or expression that an element names, in whichever namespace, or null. */
  private static String codeOf(Element element) {
    for (String attribute : element.attributes()) {
      if (CODE.contains(attribute.substring(attribute.lastIndexOf(':') + 1))) {
        return element.attribute(attribute);
      }
    }
    return null;
  }
}
