package priopath.driver;

import com.google.gson.Gson;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * What the names in a feature file stand for in the model. It lies beside that file.
 * A node is told by its id, and a flow by its ends, as {@link Values#flow} has them.
 *
 * @param callees the calls that start their real callees, or null if there are none
 * @param steered for each test's id, the elements whose conditions it steers
 * @param counted the activities that take a step for each instance, or null if there are none
 */
record Glossary(
    String model,
    List<Callees.Callee> callees,
    String process,
    String hooks,
    Map<String, Element> elements,
    List<Choice> choices,
    Map<String, List<String>> steered,
    List<String> counted) {

  enum Role {
    START,
    TASK,
    AUTOMATIC_TASK,
    EVENT,
    ERROR,
    ESCALATION,
    THROW,
    SUB_PROCESS,
    OTHER
  }

  /**
   * A node, or a flow with a listener.
   *
   * @param wording the modeller's own step for it, or ""
   * @param scope the sub-process that holds it, or "" for the process
   * @param watches for an event, where a token must be, at any depth, for it to happen
   * @param code for an error or escalation, the one that it catches, or "" for any
   * @param sets for a sub-process, when it sets variables: on "entering", on "leaving", or both
   */
  record Element(
      String name,
      Role role,
      String wording,
      String scope,
      List<String> watches,
      String code,
      List<String> sets) {}

  record Choice(String question, String answer, String flow) {}

  static Glossary of(URI feature) {
    String cure = " is for no known process. Beside order.feature, name yours order.NAME.feature.";
    return beside(feature, ".json")
        .map(text -> new Gson().fromJson(text, Glossary.class))
        .orElseThrow(() -> new AssertionError(feature.getSchemeSpecificPart() + cure));
  }

  /** The text of a feature's file with a suffix. A team's order.rush.feature has those of order. */
  static Optional<String> beside(URI feature, String suffix) {
    String path = feature.getSchemeSpecificPart();
    String stem = path.substring(path.lastIndexOf('/') + 1);
    while (stem.contains(".")) {
      stem = stem.substring(0, stem.lastIndexOf('.'));
      try (InputStream file = Glossary.class.getResourceAsStream("/priopath/" + stem + suffix)) {
        if (file != null) {
          return Optional.of(new String(file.readAllBytes(), StandardCharsets.UTF_8));
        }
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }
    return Optional.empty();
  }

  Hooks newHooks() {
    try {
      var constructor = Class.forName(hooks).getDeclaredConstructor();
      constructor.setAccessible(true);
      return (Hooks) constructor.newInstance();
    } catch (ReflectiveOperationException error) {
      throw new IllegalStateException(hooks + " needs a constructor without arguments.", error);
    }
  }

  Element get(String id) {
    return elements.get(id);
  }

  /** An element that the model has gained since the tests were generated has only its id. */
  String nameOf(String id) {
    return elements.containsKey(id) ? get(id).name() : id;
  }

  List<String> where(Predicate<Element> test) {
    return elements.keySet().stream().filter(id -> test.test(get(id))).toList();
  }

  /** The flows that a row of a table may mean. */
  List<String> flowsFor(String question, String answer) {
    return choices.stream()
        .filter(choice -> choice.question().equals(question) && choice.answer().equals(answer))
        .map(Choice::flow)
        .toList();
  }

  /** An element, and then the scopes round it, from the innermost to the process. */
  List<String> around(String id) {
    List<String> found = new ArrayList<>(List.of(id));
    for (Element at = get(id); at != null; at = get(at.scope())) {
      found.add(at.scope());
    }
    return found;
  }
}
