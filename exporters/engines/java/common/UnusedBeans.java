package priopath.driver;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the beans that the hooks of a process give and none of its tests uses. A stand-in takes the
 * place of a task whose bean is misspelt, so no single test would show that.
 */
final class UnusedBeans {
  private static final Map<Class<?>, UnusedBeans> BY_HOOKS = new LinkedHashMap<>();

  private final Set<String> testsToPass;
  private final Set<String> given = new TreeSet<>();
  private final Set<Object> used = new HashSet<>();

  private UnusedBeans(Collection<String> tests) {
    testsToPass = new HashSet<>(tests);
  }

  /** Notes a test that has passed. The ids are those of all tests of its process. */
  static void note(Run run, Collection<String> tests) {
    UnusedBeans own = BY_HOOKS.computeIfAbsent(run.hooks.getClass(), key -> new UnusedBeans(tests));
    own.testsToPass.remove(run.testId());
    own.given.addAll(run.director.setup.beans.keySet());
    own.used.addAll(run.director.beans.used);
  }

  /** Judges each process once, when all its tests have passed: one left out might use the bean. */
  static void check() {
    Set<String> faults = new TreeSet<>();
    BY_HOOKS.forEach(
        (hooks, own) -> {
          own.given.removeAll(own.used);
          if (own.testsToPass.isEmpty() && !own.given.isEmpty()) {
            faults.add(
                "No test uses the bean \"%s\", which setUp in %s gives."
                    .formatted(String.join("\" or \"", own.given), hooks.getSimpleName()));
          }
        });
    BY_HOOKS.values().removeIf(own -> own.testsToPass.isEmpty());
    if (!faults.isEmpty()) {
      throw new AssertionError(
          String.join(" ", faults) + " Mend its name there or in the model, or leave it out.");
    }
  }
}
