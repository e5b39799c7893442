package priopath.driver;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Answers the stand-ins inside the engine from the present step, and notes what happens. */
final class Director {
  /** A process that takes this many flows more than a step tells of is in an endless loop. */
  private static final int MAX_EXTRA_FLOWS = 10_000;

  /** The engine looks beans up in this very map. */
  final Beans beans = new Beans();

  final Callees callees = new Callees();

  Setup setup; // of the present test

  final Set<String> steered = new HashSet<>();
  final Set<String> counted = new HashSet<>(); // activities that take a step for each instance
  final List<String> flowsTaken = new ArrayList<>();
  final List<String> tasksDone = new ArrayList<>();
  final List<String> reached = new ArrayList<>();
  Map<String, Object> lastVariables = Map.of();

  private final List<Answer> answers = new ArrayList<>();
  private final List<Answer> onPassing = new ArrayList<>();
  private final List<Answer> onEntering = new ArrayList<>();
  private final List<List<String>> routeAhead = new ArrayList<>();
  private final Map<String, Set<String>> given = new HashMap<>();
  private final Set<List<String>> fired = new HashSet<>();
  private final Map<String, Optional<Answer>> ofFirstInstance = new HashMap<>(); // by body
  private Map<String, Object> forCatcher = Map.of();
  private Step step;

  void beginTest(Setup setup) {
    this.setup = setup;
    beans.clear();
    beans.putAll(setup.beans);
    steered.clear();
    counted.clear();
    ofFirstInstance.clear();
    lastVariables = Map.of();
  }

  void beginStep(Step next) {
    step = next;
    refill(answers, next.answers);
    refill(onPassing, next.onPassing);
    refill(onEntering, next.onEntering);
    refill(routeAhead, next.route);
    flowsTaken.clear();
    tasksDone.clear();
    reached.clear();
    fired.clear();
    given.clear();
    given.put(next.element, next.data.keySet());
    forCatcher = Map.of();
  }

  /** How the test knows an element of a process instance. */
  String at(String instance, String id) {
    return callees.prefix(instance) + id;
  }

  /**
   * The variables to set at an activity that throws. Its catcher may be in a caller, so in a callee
   * there are none, and they are set on the next flow.
   */
  Map<String, Object> throwFrom(String activity, Map<String, Object> data) {
    if (Callees.prefixOf(activity).isEmpty()) {
      return data;
    }
    forCatcher = data;
    return Map.of();
  }

  /**
   * How a task ends that a token has come to, or nothing if it waits. An automatic task waits only
   * where the test holds it back for an event.
   */
  Optional<Answer> arriveAt(String task, boolean isAutomatic) {
    Optional<Answer> answer = next(answers, task);
    if (answer.isEmpty() && (isAutomatic || step.automatic.contains(task)) && !holds(task)) {
      answer = Optional.of(new Answer(task, Map.of()));
    }
    answer.ifPresent(found -> tasksDone.add(task));
    return answer;
  }

  /**
   * The same for one instance of a task. The second ends as the first did, and is not noted.
   *
   * @param body the execution that holds the instances, or null if the task is not multi-instance
   */
  Optional<Answer> arriveAt(String task, boolean isAutomatic, String body) {
    if (ofFirstInstance.containsKey(body)) {
      return ofFirstInstance.get(body).filter(first -> !first.fails()); // an error ends both
    }
    Optional<Answer> answer = arriveAt(task, isAutomatic);
    if (body != null) {
      ofFirstInstance.put(body, answer);
    }
    return answer;
  }

  /** Whether the test has a task finish by itself, although the engine waits there. */
  boolean finishes(String task) {
    return answers.stream().anyMatch(answer -> answer.elements().contains(task))
        || step.automatic.contains(task) && !holds(task);
  }

  private boolean holds(String task) {
    return step.waiting.contains(task);
  }

  /** The variables to set as a token passes an element that is no task. */
  Map<String, Object> pass(String element) {
    return next(onPassing, element).map(Answer::data).orElse(Map.of());
  }

  /** The variables to set as a token comes to a throw or an end. */
  Map<String, Object> reach(String event) {
    reached.add(event);
    return pass(event);
  }

  /** The variables to set as a sub-process or a callee begins. */
  Map<String, Object> enter(String subProcess) {
    return next(onEntering, subProcess).map(Answer::data).orElse(Map.of());
  }

  /** The variables to set as a token takes a flow. */
  Map<String, Object> take(String flow) {
    flowsTaken.add(flow);
    routeAhead.stream()
        .filter(each -> each.contains(flow))
        .findFirst()
        .ifPresent(routeAhead::remove);
    if (flowsTaken.size() > step.route.size() + step.answers.size() + MAX_EXTRA_FLOWS) {
      throw new IllegalStateException("the process loops without coming to rest");
    }
    Map<String, Object> data = new HashMap<>(forCatcher);
    forCatcher = Map.of();
    data.putAll(pass(flow));
    return data;
  }

  /** Whether the test has just set a variable at an element, in place of its output mapping. */
  boolean hasGiven(String element, String variable) {
    return given.getOrDefault(element, Set.of()).contains(variable);
  }

  /** Whether a steered flow is to be taken now. `ownIds` are of all that leave its source. */
  boolean chooses(String flow, Collection<String> ownIds, boolean takesOnlyOne) {
    List<String> outgoing = ownIds.stream().map(id -> Callees.prefixOf(flow) + id).toList();
    Set<String> thisVisit = new HashSet<>();
    for (List<String> ahead : routeAhead) {
      Optional<String> own = ahead.stream().filter(outgoing::contains).findFirst();
      if (own.isPresent() && (!thisVisit.add(own.get()) || takesOnlyOne)) {
        break;
      }
    }
    return outgoing.size() == 1 || thisVisit.contains(flow);
  }

  /** Whether the test chooses an activity in an ad-hoc sub-process. */
  boolean begins(String activity) {
    return step.begun.contains(activity);
  }

  /** A steered conditional event fires once, in the step that triggers it. */
  boolean fires(String event) {
    return event.equals(step.element) && isFirstFiring(event, "");
  }

  /** The data of a step is one change, so it fires a conditional event once for each token. */
  boolean isFirstFiring(String event, String token) {
    return fired.add(List.of(event, token));
  }

  private Optional<Answer> next(List<Answer> queue, String element) {
    for (Iterator<Answer> each = queue.iterator(); each.hasNext(); ) {
      Answer answer = each.next();
      if (answer.elements().contains(element)) {
        each.remove();
        given.put(element, answer.data().keySet());
        return Optional.of(answer);
      }
    }
    return Optional.empty();
  }

  private static <T> void refill(List<T> list, List<T> items) {
    list.clear();
    list.addAll(items);
  }
}
