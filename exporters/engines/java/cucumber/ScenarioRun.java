package priopath.driver;

import io.cucumber.datatable.DataTable;
import io.cucumber.java.PendingException;
import io.cucumber.java.Scenario;
import io.cucumber.java.Status;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import priopath.driver.Glossary.Element;
import priopath.driver.Glossary.Role;

/** A run that the sentences of a scenario drive. They know the elements by name. */
public final class ScenarioRun extends Run {
  private static final Pattern TEST_ID = Pattern.compile("\\(((t[0-9a-f]{7})(\\.\\d+)?)\\)$");
  // The sentences of a Then, which a team may add to a generated scenario.
  private static final List<String> OUTCOMES =
      List.of("system", "reaches", "waiting", "cancelled", "ends", "ends_with");

  private final Glossary glossary;
  private final Script script;
  private final Brief brief; // null unless the scenario is one
  private final List<Answer> arranged = new ArrayList<>(); // for the next action
  private final List<String> held = new ArrayList<>();
  private final List<String> unchecked = new ArrayList<>(); // what followed the last action
  private boolean hasStarted;

  public static ScenarioRun begin(Scenario scenario) {
    Matcher id = TEST_ID.matcher(scenario.getName());
    boolean hasId = id.find();
    boolean isBrief = scenario.getSourceTagNames().contains("@brief");
    URI feature = scenario.getUri();
    Script script = new Script(feature, scenario.getName(), hasId ? id.group(1) : "", isBrief);
    Brief brief = isBrief ? script.brief(Brief.linesOf(feature, scenario.getLine())) : null;
    ScenarioRun run = new ScenarioRun(Glossary.of(feature), script, brief);
    run.begin(hasId ? id.group(2) : "");
    run.glossary.steered().getOrDefault(run.testId(), List.of()).forEach(run::steer);
    Optional.ofNullable(run.glossary.counted()).orElse(List.of()).forEach(run::countInstances);
    return run;
  }

  private ScenarioRun(Glossary glossary, Script script, Brief brief) {
    super(glossary.model(), glossary.process(), glossary.newHooks());
    this.glossary = glossary;
    this.script = script;
    this.brief = brief;
    Optional.ofNullable(glossary.callees()).ifPresent(callees::addAll);
  }

  public void finish(Scenario scenario) {
    if (scenario.getStatus() == Status.PASSED) {
      finish();
      if (!scenario.getUri().toString().endsWith(".changed.feature")) { // it has only some tests
        UnusedBeans.note(this, glossary.steered().keySet());
      }
    }
  }

  /** One of the fixed sentences, with the names in it. A step without a table has null. */
  public void line(DataTable rows, String... words) {
    if (brief == null) {
      runLine(rows, words);
    } else {
      play();
    }
  }

  /** A line in the modeller's words. */
  public void ownLine(DataTable rows, String text) {
    worded(text, rows);
    follow(new String[] {"worded", text.replaceFirst(":+$", "")}, rows, true);
  }

  /** A line of a brief scenario. */
  public void play() {
    if (brief == null) {
      throw new AssertionError("Only a generated scenario tagged @brief can have this line.");
    }
    brief.play(
        entry -> {
          DataTable rows = entry.rows().isEmpty() ? null : DataTable.create(entry.rows());
          if (entry.words().get(0).equals("worded")) {
            ownLine(rows, entry.text());
          } else {
            runLine(rows, entry.words().toArray(String[]::new));
          }
        });
  }

  private void runLine(DataTable rows, String[] words) {
    switch (words[0]) {
      case "will_answer" -> willAnswer(words[1], rows);
      case "will_fail" -> willFail(words[1], words[2], rows);
      case "will_wait" -> willWait(words[1]);
      case "fails" -> fails(words[1], words[2], rows);
      case "system", "reaches" -> hasHappened(words[1]);
      case "waiting" -> isWaiting(words[1]);
      case "cancelled" -> isCancelled(words[1]);
      case "ends" -> hasEnded();
      case "ends_with" -> hasEndedWith(words[1]);
      default -> act(words[1], rows);
    }
    follow(words, rows, OUTCOMES.contains(words[0]));
  }

  private void follow(String[] words, DataTable rows, boolean mayBeAdded) {
    List<String> texts = new ArrayList<>(List.of(words));
    if (rows != null) {
      rows.cells().forEach(row -> row.forEach(cell -> texts.add(cell == null ? "" : cell)));
    }
    script.follow(texts, mayBeAdded, () -> namesOf(awaited()));
  }

  /** Only now, as a scenario of the team's own may be the one that uses a bean. */
  public static void finishAll() {
    UnusedBeans.check();
  }

  public void willAnswer(String task, DataTable rows) {
    arranged.add(new Answer(named(task), Table.of(rows).data(), Map.of()));
  }

  public void willFail(String task, String error, DataTable rows) {
    Map<String, String> codes = new HashMap<>();
    for (String id : named(task)) {
      catcher(id, error).ifPresent(catcher -> codes.put(id, codeOf(catcher)));
    }
    expectNext(!codes.isEmpty(), quoted(error) + " to catch an error of " + quoted(task));
    arranged.add(new Answer(List.copyOf(codes.keySet()), Table.of(rows).data(), codes));
  }

  public void willWait(String task) {
    held.addAll(named(task));
  }

  /** Starts the process at an event, completes a task, or makes an event happen. */
  public void act(String name, DataTable rows) {
    Optional<Step> step = stepAt(named(name));
    expectNext(step.isPresent(), quoted(name) + (hasStarted ? " to be awaited" : " to be a start"));
    act(step.get(), rows);
  }

  public void fails(String task, String error, DataTable rows) {
    expectNext(awaited().stream().anyMatch(named(task)::contains), quoted(task) + " to be waiting");
    String id = waiting().stream().filter(named(task)::contains).findFirst().orElseThrow();
    Optional<String> catcher = catcher(id, error);
    expectNext(catcher.isPresent(), quoted(error) + " to catch an error of " + quoted(task));
    act(fail(id, codeOf(catcher.get())), rows);
  }

  /** Each line uses up one run of an automatic task, or one passing of a throw or an end. */
  public void hasHappened(String name) {
    expect(useUp(named(name)), quoted(name) + " to have happened");
  }

  public void isWaiting(String name) {
    expect(awaited().stream().anyMatch(named(name)::contains), quoted(name) + " to be waiting");
  }

  public void isCancelled(String name) {
    expect(waiting().stream().noneMatch(named(name)::contains), quoted(name) + " to be cancelled");
  }

  public void hasEnded() {
    expect(!driver.isRunning(), "the process to have ended");
  }

  public void hasEndedWith(String event) {
    boolean isMet =
        !driver.isRunning() && director.reached.stream().anyMatch(named(event)::contains);
    expect(isMet, "the process to have ended with " + quoted(event));
  }

  /** A step in the modeller's words. Unless it stands for a task or an event, it is the team's. */
  public void worded(String text, DataTable rows) {
    List<String> ids = glossary.where(each -> each.wording().equals(text));
    boolean isDealtWith = useUp(ids);
    Optional<Step> step = isDealtWith ? Optional.empty() : stepAt(ids);
    step.ifPresent(found -> act(found, rows));
    isDealtWith |= step.isPresent();
    expectNext(isDealtWith || ids.isEmpty(), quoted(text) + " to be possible now");
    if (!hooks.wordedStep(this, text) && !isDealtWith) {
      throw new PendingException(
          "Deal with %s in wordedStep of %s.".formatted(quoted(text), glossary.hooks()));
    }
  }

  /** The action at the first of some elements that is possible now. */
  private Optional<Step> stepAt(List<String> ids) {
    List<String> rests = waiting();
    for (String id : ids) {
      Element element = glossary.get(id);
      Optional<String> rest = rests.stream().filter(at -> isWatched(at, element)).findFirst();
      if (element.role() == Role.START ? !hasStarted : rest.isPresent()) {
        return Optional.of(
            switch (element.role()) {
              case START -> start(id);
              case EVENT -> trigger(id);
              case ERROR -> fail(rest.get(), codeOf(id));
              case ESCALATION -> escalate(rest.get(), codeOf(id));
              default -> complete(id);
            });
      }
    }
    return Optional.empty();
  }

  private void act(Step step, DataTable rows) {
    Table table = Table.of(rows);
    step.data.putAll(table.data());
    for (List<String> choice : table.choices()) {
      List<String> flows = idsOf(glossary.flowsFor(choice.get(0), choice.get(1)));
      expectNext(!flows.isEmpty(), quoted(String.join(" ", choice)) + " to be a branch");
      step.route.add(flows);
      step.begun.addAll(flows); // in an ad-hoc sub-process, an answer is an activity
    }
    step.automatic.addAll(glossary.where(each -> each.role() == Role.AUTOMATIC_TASK));
    step.automatic.removeAll(waiting()); // they were held up earlier
    step.waiting.addAll(glossary.where(each -> each.role() == Role.TASK));
    step.waiting.addAll(held);
    handOver(step);
    perform(step);
    hasStarted = true;
    held.clear();
    arranged.clear();
    unchecked.clear();
    unchecked.addAll(director.tasksDone);
    unchecked.addAll(director.reached);
    script.happened.addAll(namesOf(unchecked));
    hooks.afterStep(this, step.element);
  }

  /** A sub-process that sets variables both as it begins and as it ends has its answers in turn. */
  private void handOver(Step step) {
    List<String> entered = new ArrayList<>();
    waiting().forEach(rest -> entered.addAll(glossary.around(rest)));
    for (Answer answer : arranged) {
      String id = answer.elements().get(0);
      List<String> sets = glossary.get(id).sets();
      boolean isEntering = sets.size() == 2 ? !entered.contains(id) : sets.contains("entering");
      if (is(id, List.of(Role.TASK, Role.AUTOMATIC_TASK))) {
        step.answers.add(answer);
      } else if (isEntering) {
        step.onEntering.add(answer);
        entered.add(id);
      } else {
        step.onPassing.add(new Answer(idsOf(answer.elements()), answer.data(), Map.of()));
        entered.removeIf(id::equals);
      }
    }
  }

  /** The ids that elements of the glossary have in the model today. */
  private List<String> idsOf(List<String> elements) {
    return elements.stream().map(this::idOf).toList();
  }

  private boolean useUp(List<String> ids) {
    return ids.stream().anyMatch(unchecked::remove);
  }

  /** What waits. An event-based gateway is told by its events. */
  private List<String> awaited() {
    List<String> found = new ArrayList<>();
    for (String rest : waiting()) {
      boolean isGateway = is(rest, List.of(Role.OTHER));
      found.addAll(
          isGateway ? glossary.where(each -> each.watches().contains(rest)) : List.of(rest));
    }
    return found;
  }

  private boolean isWatched(String rest, Element element) {
    return glossary.around(rest).stream().anyMatch(element.watches()::contains);
  }

  /** The nearest error event round a task that has a name. */
  private Optional<String> catcher(String task, String name) {
    Predicate<Element> isNamed = each -> each.role() == Role.ERROR && each.name().equals(name);
    return glossary.around(task).stream()
        .flatMap(at -> glossary.where(isNamed.and(each -> each.watches().contains(at))).stream())
        .findFirst();
  }

  private String codeOf(String catcher) {
    String code = glossary.get(catcher).code();
    return code.isEmpty() ? ANY_CODE : code;
  }

  private boolean is(String id, List<Role> roles) {
    return glossary.get(id) != null && roles.contains(glossary.get(id).role());
  }

  private List<String> named(String name) {
    List<String> ids = glossary.where(each -> each.name().equals(name));
    if (ids.isEmpty()) {
      throw new AssertionError("The process has nothing called " + quoted(name) + ".");
    }
    return ids;
  }

  /** An outcome of the last step. */
  private void expect(boolean isMet, String expected) {
    expectAt(steps, isMet, expected);
  }

  /** What the coming step needs. */
  private void expectNext(boolean isMet, String expected) {
    expectAt(steps + 1, isMet, expected);
  }

  private void expectAt(int step, boolean isMet, String expected) {
    if (!isMet) {
      List<String> happened = new ArrayList<>(director.tasksDone);
      happened.addAll(director.reached);
      throw new AssertionError(
          "Step %d: Expected %s. Waiting: %s. Since the last action: %s."
              .formatted(
                  step, expected, listed(awaited()), listed(hasStarted ? happened : List.of())));
    }
  }

  private String listed(List<String> ids) {
    return Script.listed(namesOf(ids));
  }

  private List<String> namesOf(List<String> ids) {
    return ids.stream().map(glossary::nameOf).toList();
  }

  private static String quoted(String name) {
    return '"' + name + '"';
  }
}
