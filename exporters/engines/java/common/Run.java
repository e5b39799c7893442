package priopath.driver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** One test's run of a process on the engine. Elements are named by their ids in the model. */
public class Run {
  /** The error code for a catcher that has none, and so catches all. */
  public static final String ANY_CODE = "priopath-any-code";

  private final String model;
  private final String process;
  final Hooks hooks;
  final List<Callees.Callee> callees = new ArrayList<>();
  private final Setup setup = new Setup();
  private final List<String> flowsTaken = new ArrayList<>();
  private final List<String> tasksDone = new ArrayList<>();
  Driver driver;
  Director director;
  private final Map<String, Pins> pins = new LinkedHashMap<>();
  private Model today;
  private boolean isOfWiring;
  private String testId;
  int steps;

  /** The path of the model is from the pom's folder. */
  Run(String model, String process, Hooks hooks) {
    this.model = model;
    this.process = process;
    this.hooks = hooks;
  }

  /** The test decides the conditions of these flows and events, and the engine all others. */
  public void steer(String... elements) {
    for (String element : elements) {
      director.steered.add(idOf(element));
    }
  }

  /** The activity runs as many instances as the model says, and each takes a step. */
  public void countInstances(String activity) {
    director.counted.add(activity);
  }

  /** Says which settings an element must have, for {@link #checkWiring}. */
  public Pins pin(String element) {
    return pins.computeIfAbsent(idOf(element), id -> new Pins());
  }

  /** Fails unless the model has exactly the pinned settings, and the classes in them load. */
  public void checkWiring() {
    isOfWiring = true;
    List<String> faults = new ArrayList<>();
    today.settings.keySet().forEach(this::pin);
    pins.forEach(
        (element, pinned) -> {
          Map<String, String> settings = today.settings.getOrDefault(element, Map.of());
          for (String difference : pinned.differences(settings)) {
            faults.add("%s %s.".formatted(named(element), difference));
          }
        });
    if (!faults.isEmpty()) {
      faults.add("If that is meant, generate the tests again.");
    }
    today.settings.forEach((element, settings) -> checkClasses(element, settings, faults));
    if (!faults.isEmpty()) {
      throw new AssertionError(String.join(" ", faults));
    }
  }

  private void checkClasses(String element, Map<String, String> settings, List<String> faults) {
    settings.forEach(
        (setting, name) -> {
          if (Classes.isMissing(setting, name)) {
            faults.add(named(element) + " names the class " + name + ", which does not load.");
          }
        });
  }

  String idOf(String element) {
    return today.idOf(element);
  }

  public Step start(String event) {
    return new Step(this, "start at", event, data -> driver.start(process, event, withSetup(data)));
  }

  public Step complete(String activity) {
    return new Step(this, "complete", activity, data -> driver.complete(activity, data));
  }

  /** Fires a timer, sends a message or a signal, or makes a condition true. */
  public Step trigger(String event) {
    return new Step(this, "trigger", event, data -> driver.trigger(event, data));
  }

  public Step fail(String activity, String errorCode) {
    return new Step(
        this,
        "fail",
        activity,
        data -> driver.fail(activity, errorCode, director.throwFrom(activity, data)));
  }

  public Step escalate(String activity, String code) {
    return new Step(
        this,
        "escalate",
        activity,
        data -> driver.escalate(activity, code, director.throwFrom(activity, data)));
  }

  /** The id by which priopath knows this test, such as t09d75bc, without its revision. */
  public String testId() {
    return testId;
  }

  /** The variables of the process as they are now, or as they were at its end. */
  public Map<String, Object> variables() {
    return new TreeMap<>(driver.isRunning() ? driver.variables() : director.lastVariables);
  }

  /** Where the tokens rest now. */
  public List<String> waiting() {
    return driver.waiting();
  }

  /** The sequence flows taken since the start, in order. */
  public List<String> flowsTaken() {
    return Collections.unmodifiableList(flowsTaken);
  }

  /** The automatic tasks done since the start, in order. */
  public List<String> tasksDone() {
    return Collections.unmodifiableList(tasksDone);
  }

  void begin(String id) {
    testId = id;
    hooks.setUp(setup);
    Engine engine = Engine.shared();
    engine.prepare(Setup.inProject(model), process, List.copyOf(callees), setup);
    driver = engine.driver;
    director = engine.director;
    today = engine.model(process);
  }

  void finish() {
    if (!isOfWiring) { // where no process has run
      hooks.afterTest(this);
    }
  }

  /** Does a step, and fails unless exactly that happens which it expects. */
  void check(Step step) {
    perform(step);
    List<String> faults = new ArrayList<>();
    List<String> flows = step.route.stream().flatMap(List::stream).toList();
    List<String> tasks = step.answers.stream().flatMap(each -> each.elements().stream()).toList();
    List<String> choices = flows.stream().map(today::sourceOf).toList();
    List<String> decided =
        director.flowsTaken.stream().filter(id -> choices.contains(today.sourceOf(id))).toList();
    compare(flows, decided, "did not take", "took", faults);
    compare(tasks, director.tasksDone, "did not do", "did", faults);
    if (faults.isEmpty()) {
      (step.isParallel ? step.branches : List.of(tasks)).forEach(row -> checkOrder(row, faults));
    }
    compare(step.reached, director.reached, "did not reach", "reached", faults);
    compare(step.waiting, driver.waiting(), "does not wait at", "waits at", faults);
    if (driver.waiting().isEmpty() && driver.isRunning()) {
      faults.add("The process is stuck: it has not ended, and waits for nothing.");
    }
    if (!faults.isEmpty()) {
      throw new AssertionError(heading(step) + String.join(" ", faults));
    }
    hooks.afterStep(this, step.element);
  }

  /** Does a step, and checks only that the engine can. */
  void perform(Step step) {
    steps++;
    director.beginStep(step);
    try {
      step.action.accept(step.data);
      completeMarkedTasks();
    } catch (RuntimeException error) {
      List<String> flows = director.flowsTaken;
      String place = flows.isEmpty() ? "" : " after " + named(flows.get(flows.size() - 1));
      String reason = reasonOf(error).replaceAll("\\s+", " ").strip();
      throw new AssertionError(
          "%sThe engine stopped%s: %.500s".formatted(heading(step), place, reason), error);
    }
    flowsTaken.addAll(director.flowsTaken);
    tasksDone.addAll(director.tasksDone);
  }

  /** Flowable names only the expression that failed, which may be the driver's own. */
  private static String reasonOf(Throwable error) {
    String message = String.valueOf(error.getMessage());
    boolean isDrivers = message.contains("${priopath") && error.getCause() != null;
    return isDrivers ? reasonOf(error.getCause()) : message;
  }

  /** The engine waits at a user or receive task even if it is marked as automatic. */
  private void completeMarkedTasks() {
    while (true) {
      Optional<String> task = driver.waiting().stream().filter(director::finishes).findFirst();
      if (task.isEmpty()) {
        return;
      }
      Answer answer = director.arriveAt(task.get(), true).orElseThrow();
      if (answer.fails()) {
        driver.fail(task.get(), answer.errorCodes().get(task.get()), answer.data());
      } else {
        driver.complete(task.get(), answer.data());
      }
    }
  }

  private Map<String, Object> withSetup(Map<String, Object> data) {
    Map<String, Object> all = new LinkedHashMap<>(setup.variables);
    all.putAll(data);
    return all;
  }

  private void compare(
      List<String> expected, List<String> actual, String lacks, String has, List<String> faults) {
    List<String> missing = without(expected, actual);
    List<String> extra = without(actual, expected);
    if (!missing.isEmpty()) {
      faults.add("The process %s %s.".formatted(lacks, named(missing)));
    }
    if (!extra.isEmpty()) {
      faults.add("Unexpectedly, it %s %s.".formatted(has, named(extra)));
    }
  }

  private void checkOrder(List<String> tasks, List<String> faults) {
    List<String> done = director.tasksDone.stream().filter(tasks::contains).toList();
    if (!done.equals(tasks)) {
      faults.add(
          "The process did %s, and not in the order %s.".formatted(named(done), named(tasks)));
    }
  }

  /** Each of the others cancels one equal item. */
  private static List<String> without(List<String> items, List<String> others) {
    List<String> rest = new ArrayList<>(items);
    others.forEach(rest::remove);
    return rest;
  }

  private String heading(Step step) {
    return "Step %d, %s %s: ".formatted(steps, step.verb, named(step.element));
  }

  private String named(List<String> elements) {
    return elements.stream().map(this::named).collect(Collectors.joining(", "));
  }

  private String named(String element) {
    String name = today.nameOf(element);
    if (name.isBlank() || name.equals(element)) {
      return element;
    }
    return "\"%s\" (%s)".formatted(name.strip().replaceAll("\\s+", " "), element);
  }
}
