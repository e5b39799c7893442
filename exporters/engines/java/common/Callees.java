package priopath.driver;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The calls whose callees really run, in a test from end to end. Any other call has a stand-in.
 *
 * <p>A test knows an element of a callee by the calls that lead to it, as in "pay/check". The part
 * before the element's own id, here "pay/", is its prefix.
 */
public final class Callees {
  /** The path of the model is from the pom's folder. */
  public record Callee(String call, String model, String process) {}

  private final Map<String, Callee> byCall = new HashMap<>();
  private final Map<String, String> prefixes = new HashMap<>(); // by the engine's id of an instance

  void beginTest(Iterable<Callee> callees) {
    byCall.clear();
    prefixes.clear();
    callees.forEach(callee -> byCall.put(callee.call(), callee));
  }

  boolean runsIn(String call) {
    return byCall.containsKey(call);
  }

  String processIn(String call) {
    return byCall.get(call).process();
  }

  /** The calls by the ids that they have in their own files. */
  Set<String> ownIds() {
    return byCall.keySet().stream().map(Callees::ownId).collect(Collectors.toSet());
  }

  void begin(String instance, String call) {
    prefixes.put(instance, call + "/");
  }

  /** It is empty for the instance that the test has started. */
  String prefix(String instance) {
    return prefixes.getOrDefault(instance, "");
  }

  static String ownId(String element) {
    return element.substring(element.lastIndexOf('/') + 1);
  }

  static String prefixOf(String element) {
    return element.substring(0, element.lastIndexOf('/') + 1);
  }
}
