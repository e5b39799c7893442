package priopath.driver;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * One action, and all that must follow until the process rests.
 *
 * <p>Nothing happens until {@link #waitsAt} or {@link #ends} is called.
 */
public final class Step {
  final String verb;
  final String element;
  final Consumer<Map<String, Object>> action;
  final Map<String, Object> data = new LinkedHashMap<>();
  final List<Answer> answers = new ArrayList<>();
  final List<Answer> onPassing = new ArrayList<>();
  final List<Answer> onEntering = new ArrayList<>();
  final List<List<String>> route = new ArrayList<>(); // for each flow to take, which it may be
  final List<String> begun = new ArrayList<>();
  final List<String> reached = new ArrayList<>();
  final List<String> waiting = new ArrayList<>();
  final List<String> automatic = new ArrayList<>(); // whatever their type
  final List<List<String>> branches = new ArrayList<>(); // the tasks of each, in order
  boolean isParallel;
  private final Run run;

  Step(Run run, String verb, String element, Consumer<Map<String, Object>> action) {
    this.run = run;
    this.verb = verb;
    this.element = element;
    this.action = action;
  }

  /** Sets a variable with the action. */
  public Step with(String name, Object value) {
    data.put(name, value);
    return this;
  }

  /** These automatic tasks must follow, in this order. */
  public Step does(String... tasks) {
    for (String task : tasks) {
      does(task, Map.of());
    }
    return this;
  }

  /** This automatic task must follow, and its stand-in sets these variables. */
  public Step does(String task, Map<String, Object> result) {
    answers.add(new Answer(task, result));
    return this;
  }

  /** This automatic task must follow, and its stand-in throws a BPMN error. */
  public Step fails(String task, String errorCode) {
    return fails(task, errorCode, Map.of());
  }

  public Step fails(String task, String errorCode, Map<String, Object> result) {
    answers.add(new Answer(List.of(task), result, Map.of(task, errorCode)));
    return this;
  }

  /** The tasks are on several branches, so only that order counts which {@link #inOrder} gives. */
  public Step inParallel() {
    isParallel = true;
    return this;
  }

  /** These tasks are on one branch, and must run in this order. */
  public Step inOrder(String... tasks) {
    branches.add(List.of(tasks));
    return this;
  }

  /** Sets variables in place of a listener, as a token passes a flow, event or sub-process. */
  public Step sets(String passed, Map<String, Object> variables) {
    onPassing.add(new Answer(run.idOf(passed), variables));
    return this;
  }

  /** Sets variables in place of a listener or a mapping, as a sub-process begins. */
  public Step setsOnEntering(String subProcess, Map<String, Object> variables) {
    onEntering.add(new Answer(subProcess, variables));
    return this;
  }

  /** Begins these activities in an ad-hoc sub-process that the step enters. */
  public Step begins(String... activities) {
    begun.addAll(List.of(activities));
    return this;
  }

  /** These sequence flows must be taken, and no others from where they begin. */
  public Step takes(String... sequenceFlows) {
    for (String flow : sequenceFlows) {
      route.add(List.of(run.idOf(flow)));
    }
    return this;
  }

  /** These throw and end events must be reached, and no others. */
  public Step reaches(String... events) {
    reached.addAll(List.of(events));
    return this;
  }

  /** Does the step. Afterwards a token must rest at each of these elements, and nowhere else. */
  public void waitsAt(String... elements) {
    waiting.addAll(List.of(elements));
    run.check(this);
  }

  /** Does the step. Afterwards the process must have ended. */
  public void ends() {
    waitsAt();
  }
}
